package dev.txweave.jdbc.internal;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTransientException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A thread that waits for a pool while its transactions hold connections. The wait that would complete a deadlock is
 * refused.
 *
 * <p>Only a transaction's connection counts as held, since no other thread can hand it back. What a waiter holds cannot
 * change until its wait has ended, and a connection that it has just been given is not counted. So if the waiters hold
 * all of a pool, none can come free.
 */
public final class PoolWait {
    private static final String DEADLOCK = "The pool is deadlocked: each of its connections is held by a thread that"
            + " waits for another, so this request was refused. Enlarge the pool, run fewer such calls at once, or set"
            + " retries on the outer method.";

    private static final String HOLDERS = " [Waiting for a connection: ";

    private static final ThreadLocal<@Nullable List<Session>> HELD = new ThreadLocal<>();

    /** Also the lock. One for all pools, since a deadlock can span a primary and its replica. */
    private static final List<PoolWait> ALL = new ArrayList<>();

    /** Spares other programs the thread-local. Not volatile, since a thread that needs it has set it itself. */
    private static boolean everHeld;

    private final Thread thread = Thread.currentThread();
    private final Database wanted;
    private final List<Session> held;

    private PoolWait(Database wanted, List<Session> held) {
        this.wanted = wanted;
        this.held = held;
    }

    /** Notes that this thread may borrow while it holds the session's connection, or that it no longer may. */
    public static void setHeld(Session session, boolean holds) {
        List<Session> held = HELD.get();
        if (held == null) {
            held = new ArrayList<>();
            HELD.set(held);
            everHeld = true;
        }
        if (holds) {
            held.add(session);
        } else {
            held.remove(session);
        }
    }

    private static @Nullable List<Session> held() {
        List<Session> held = everHeld ? HELD.get() : null;
        return held == null || held.isEmpty() ? null : held;
    }

    /** Returns null if this thread holds nothing, and throws if the wait could never end. */
    static @Nullable PoolWait begin(Database wanted) throws SQLException {
        List<Session> held = held();
        if (held == null) {
            return null;
        }
        PoolWait wait = new PoolWait(wanted, held);
        synchronized (ALL) {
            ALL.add(wait);
            boolean waits = false;
            try {
                List<Database> pools = new ArrayList<>();
                if (isStuck(wanted, pools)) {
                    throw new SQLTransientException(DEADLOCK + holdersOf(pools), "40001");
                }
                waits = true;
            } finally {
                if (!waits) {
                    wait.end();
                }
            }
        }
        return wait;
    }

    /** Whether waiters hold all of the pool, and all of each pool that they wait for. Those are added to the list. */
    private static boolean isStuck(Database wanted, List<Database> pools) {
        pools.add(wanted);
        for (int i = 0; i < pools.size(); i++) {
            Database database = pools.get(i);
            List<Connection> connections = new ArrayList<>();
            for (PoolWait wait : ALL) {
                for (Session session : wait.held) {
                    if (database.lent(session)) {
                        connections.add(session.connection);
                        if (!pools.contains(wait.wanted)) {
                            pools.add(wait.wanted);
                        }
                    }
                }
            }
            // A pool that has lent nothing may be starting, and keep whoever asks it waiting, here with the lock.
            if (connections.isEmpty() || !database.size.isFilledBy(connections)) {
                return false;
            }
        }
        return true;
    }

    /** Text to append to a message; empty if no waiter holds a connection of these pools. */
    static String holdersOf(List<Database> pools) {
        List<String> holders = new ArrayList<>();
        synchronized (ALL) {
            for (PoolWait wait : ALL) {
                for (Session session : wait.held) {
                    for (Database database : pools) {
                        if (database.lent(session)) {
                            holders.add(wait.thread + ", where " + session.context.name() + " holds the connection "
                                    + session.connection);
                            break;
                        }
                    }
                }
            }
        }
        return holders.isEmpty() ? "" : HOLDERS + String.join("; ", holders) + "]";
    }

    void end() {
        synchronized (ALL) {
            ALL.remove(this);
        }
    }

    /** Whether the failure is a refused wait, and this thread still holds a connection. */
    public static boolean stillBlocks(Throwable failure) {
        return String.valueOf(failure.getMessage()).startsWith(DEADLOCK) && held() != null;
    }

    public static boolean namesHolders(Throwable failure) {
        return String.valueOf(failure.getMessage()).contains(HOLDERS);
    }
}
