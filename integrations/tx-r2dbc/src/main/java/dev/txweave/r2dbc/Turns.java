package dev.txweave.r2dbc;

import dev.txweave.internal.rules.RollbackReason;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Gives a transaction's connection to one {@link Turn} at a time. Each level has a queue. A NESTED scope takes its
 * parent's turn at its savepoint and keeps it to its end, so that its rollback undoes nothing but its own work.
 */
final class Turns {
    private final Transaction transaction;

    /** The innermost level that has the turn. */
    private Level top;

    private @Nullable Turn running;
    private boolean draining;

    /** The statement whose rows are streaming at the pace of its subscriber, which may be waiting for any other. */
    private @Nullable Execution stream;

    Turns(Transaction transaction) {
        this.transaction = transaction;
        top = transaction.root;
    }

    /** Holding the monitor. The caller then lets go of that, and calls {@link #drain}. */
    void add(Level level, Turn turn) {
        if (level.waiting == null) {
            level.waiting = new ArrayDeque<>(2);
        }
        level.waiting.add(turn);
        if (level.parent != null && !level.queued) {
            level.queued = true;
            add(level.parent, new Savepoint(transaction, level));
        }
    }

    /** Holding the monitor: gives the turn at once, if nothing has it or waits for it. */
    boolean seize(Turn turn) {
        if (running != null || top != transaction.root || top.hasWaiters()) {
            return false;
        }
        running = turn;
        return true;
    }

    void finished(Turn turn) {
        finished(turn, null);
    }

    /** Gives the connection to the next turn. A level that has ended is given too, and hands its parent's turn back. */
    void finished(Turn turn, @Nullable Level ended) {
        synchronized (transaction) {
            if (running != turn) {
                return;
            }
            running = null;
            stream = null;
            if (ended != null && ended == top) {
                leaveTop();
            }
            if (!top.hasWaiters() && top.parent == null) {
                return;
            }
        }
        drain();
    }

    private void leaveTop() {
        Timers.stop(top.timer);
        top = Objects.requireNonNull(top.parent);
    }

    /** A loop, since a driver may finish a turn before its start returns, and thousands may be waiting. */
    void drain() {
        synchronized (transaction) {
            if (draining) {
                return;
            }
            draining = true;
        }
        while (true) {
            Turn next;
            Turn holder = null;
            boolean ending = false;
            synchronized (transaction) {
                next = running == null ? poll() : null;
                if (next != null) {
                    running = next;
                } else {
                    draining = false;
                    holder = top.hasWaiters() ? running : null;
                    ending = top.closed;
                    boundTheWaitsOutside();
                }
            }
            if (next == null) {
                if (holder != null) {
                    holder.hurry(ending);
                }
                return;
            }
            start(next);
        }
    }

    /** Should a turn throw after all, the queue goes on, and nothing more is committed. */
    private void start(Turn turn) {
        try {
            turn.start();
        } catch (Throwable thrown) {
            transaction.lose(RollbackReason.broken("a call to the driver", thrown));
            turn.refuse(thrown);
            finished(turn);
        }
    }

    private @Nullable Turn poll() {
        while (true) {
            Turn next = top.waiting == null ? null : top.waiting.poll();
            if (!(next instanceof Savepoint savepoint)) {
                return next;
            }
            if (!savepoint.level().undone) {
                top = savepoint.level();
                return next;
            }
        }
    }

    /** A NESTED scope that waits for work outside it would wait for good. */
    private void boundTheWaitsOutside() {
        for (Level level = top; level.parent != null; level = level.parent) {
            if (level.timer == null && level.parent.hasWaiters()) {
                Level holder = level;
                level.timer = Timers.after(transaction.engine.maxWaitNanos, () -> giveUpBehind(holder));
            }
        }
    }

    private void giveUpBehind(Level holder) {
        List<Turn> refused = new ArrayList<>();
        synchronized (transaction) {
            holder.timer = null;
            if (top.isWithin(holder) && !holder.closed) {
                takeOut(Objects.requireNonNull(holder.parent), true, refused);
            }
        }
        refused.forEach(turn -> turn.refuse(Refusals.heldUp(holder.name, transaction)));
    }

    /** Empties a level's queue, and those of the levels that wait in it. */
    private static void takeOut(Level level, boolean statementsAlone, List<Turn> taken) {
        ArrayDeque<Turn> waiting = level.waiting;
        for (int left = waiting == null ? 0 : waiting.size(); waiting != null && left > 0; left--) {
            Turn turn = waiting.remove();
            if (turn instanceof Savepoint savepoint) {
                takeOut(savepoint.level(), statementsAlone, taken);
            }
            if (statementsAlone && !(turn instanceof Execution)) {
                waiting.add(turn);
            } else {
                taken.add(turn);
            }
        }
    }

    /**
     * Holding the monitor: drops all that waits in a level which is to be rolled back, and takes the turn from the
     * levels inside it.
     *
     * @return what to refuse, after letting go of the monitor
     */
    List<Turn> abandon(Level level) {
        if (!level.hasWaiters() && (top == level || !top.isWithin(level))) {
            return List.of();
        }
        List<Turn> dropped = new ArrayList<>();
        while (top != level && top.isWithin(level)) {
            takeOut(top, false, dropped);
            leaveTop();
        }
        takeOut(level, false, dropped);
        return dropped;
    }

    /** Holding the monitor. */
    Level top() {
        return top;
    }

    /** Holding the monitor. */
    boolean isRunning(Turn turn) {
        return running == turn;
    }

    /** Holding the monitor. */
    @Nullable
    Execution stream() {
        return stream;
    }

    void startStream(Execution execution) {
        List<Turn> refused = new ArrayList<>();
        synchronized (transaction) {
            if (running == execution) {
                stream = execution;
                takeOut(top, true, refused);
            }
        }
        refused.forEach(turn -> turn.refuse(Refusals.besideStream(execution.scope)));
    }

    void endStream(Execution execution) {
        synchronized (transaction) {
            if (stream == execution) {
                stream = null;
            }
        }
    }
}
