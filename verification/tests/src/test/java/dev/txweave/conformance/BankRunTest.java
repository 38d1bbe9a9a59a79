package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Database.MARIADB;
import static dev.txweave.conformance.rig.Database.POSTGRESQL;
import static dev.txweave.conformance.rig.Database.SQLITE;
import static dev.txweave.conformance.rig.Pooling.POOL;
import static dev.txweave.conformance.rig.Pooling.POOL_WITHOUT_AUTO_COMMIT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.txweave.CommitOutcomeUnknownException;
import dev.txweave.Registration;
import dev.txweave.TransactionException;
import dev.txweave.Transactional;
import dev.txweave.Transactions;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Relay;
import dev.txweave.conformance.rig.Relay.Cut;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.fixture.Failure;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Timeout;

/**
 * Many threads move money between few accounts over fewer connections, which are killed under them. {@code
 * -Dbank.seconds} lengthens the run, and {@code -Dbank.virtualThreads=true} runs it on virtual threads.
 */
@Timeout(value = 1, unit = TimeUnit.DAYS)
class BankRunTest {
    private static final int ACCOUNTS = 4;
    private static final int OPENING_BALANCE = 1000;
    private static final int THREADS = 12;
    private static final Duration LENGTH = Duration.ofSeconds(Long.getLong("bank.seconds", 2));
    private static final Duration GRACE = Duration.ofMinutes(2);

    private final Set<String> acknowledged = ConcurrentHashMap.newKeySet();
    private final Set<String> inDoubt = ConcurrentHashMap.newKeySet();
    private final Set<String> announced = ConcurrentHashMap.newKeySet();
    private final AtomicLong transfers = new AtomicLong();
    private final AtomicInteger conflicts = new AtomicInteger();
    private final AtomicInteger linksLost = new AtomicInteger();
    private final AtomicInteger commitsToCut = new AtomicInteger();
    private final AtomicLong latestSession = new AtomicLong();
    private volatile boolean open = true;

    /** Faults then pause. They can take connections as fast as the pool makes them, and one alone never deadlocks. */
    private volatile boolean awaitsConflicts;

    @On(
            value = {H2, POSTGRESQL, MARIADB, SQLITE},
            pooling = {POOL, POOL_WITHOUT_AUTO_COMMIT},
            connections = 4)
    void moneyIsConservedAndEveryAnswerWasTrue(Rig rig) throws Exception {
        runAndAudit(rig);
    }

    @On(
            value = POSTGRESQL,
            pooling = {POOL, POOL_WITHOUT_AUTO_COMMIT},
            connections = 4)
    void withResolutionNoOutcomeIsLeftUnknownThoughCommitsAreCut(Rig rig) throws Exception {
        Random random = new Random(1);
        List<Cut> cuts = List.of(Cut.BEFORE, Cut.DURING, Cut.AFTER);
        commitsToCut.set(9);
        try (Relay relay = new Relay(rig)) {
            rig.reopenAt(relay.url(), "sslmode=disable");
            rig.use(JdbcTransactionManager.builder(rig.pool())
                    .resolveUnknownCommits(GRACE)
                    .build());
            relay.cutAfter(
                    "txid_current",
                    () -> !awaitsConflicts && random.nextInt(5) == 0
                            ? cuts.get(Math.floorMod(commitsToCut.decrementAndGet(), cuts.size()))
                            : Cut.NOWHERE);

            runAndAudit(rig);
        }

        assertThat(inDoubt).isEmpty();
    }

    private void runAndAudit(Rig rig) throws Exception {
        rig.schema.execute("CREATE TABLE account (id INT PRIMARY KEY, balance INT)");
        rig.schema.execute("CREATE TABLE ledger (id VARCHAR(20) PRIMARY KEY, payer INT, payee INT, amount INT)");
        for (int id = 0; id < ACCOUNTS; id++) {
            rig.schema.execute("INSERT INTO account VALUES (" + id + ", " + OPENING_BALANCE + ")");
        }
        run(rig);

        Set<String> booked = new HashSet<>(rig.schema.query("SELECT id FROM ledger"));
        assertThat(acknowledged).as("acknowledged but not booked").allMatch(booked::contains);
        assertThat(booked).as("booked but refused").allMatch(id -> acknowledged.contains(id) || inDoubt.contains(id));
        assertThat(announced.equals(acknowledged))
                .as("after-commit callbacks match the answers")
                .isTrue();
        assertThat(rig.schema.query("SELECT SUM(balance) FROM account"))
                .containsExactly(String.valueOf(ACCOUNTS * OPENING_BALANCE));
        assertThat(rig.schema.query("SELECT balance"
                        + " + COALESCE((SELECT SUM(amount) FROM ledger WHERE payer = account.id), 0)"
                        + " - COALESCE((SELECT SUM(amount) FROM ledger WHERE payee = account.id), 0) FROM account"))
                .as("balances with the ledger undone")
                .containsOnly(String.valueOf(OPENING_BALANCE));
        assertThat(hasSeenEnough()).as(toString()).isTrue();
        System.out.println("Bank run on " + rig.database + ", " + rig.pooling + ": " + this);
    }

    private void run(Rig rig) throws Exception {
        ExecutorService threads = Executors.newCachedThreadPool(threadFactory());
        List<Future<Void>> tellers = new ArrayList<>();
        for (int i = 0; i < THREADS; i++) {
            tellers.add(threads.submit(() -> teller(rig)));
        }
        try {
            long end = System.nanoTime() + LENGTH.toNanos();
            while (System.nanoTime() - end < (hasSeenEnough() ? 0 : GRACE.toNanos())) {
                Thread.sleep(100);
                awaitsConflicts = System.nanoTime() - end > 0 && conflicts.get() < 3;
                if (!awaitsConflicts) {
                    killLatestSession(rig);
                }
            }
        } finally {
            open = false;
            threads.shutdown();
        }
        for (Future<Void> teller : tellers) {
            teller.get(GRACE.toSeconds(), TimeUnit.SECONDS);
        }
        assertThat(rig.connectionsOut()).isZero();
        // A session that was killed while it was idle would fail its next user.
        rig.reopen();
    }

    private boolean hasSeenEnough() {
        return acknowledged.size() >= 50 && conflicts.get() >= 3 && linksLost.get() >= 3 && commitsToCut.get() <= 0;
    }

    private void killLatestSession(Rig rig) {
        long session = latestSession.getAndSet(0);
        if (session != 0) {
            // It may be gone already.
            catchThrowable(() -> rig.schema.kill(session));
        }
    }

    /** SQLite has no sessions to kill, and H2 can itself tear a commit that a kill meets half-way. */
    private static void killOwnSession(Rig rig) throws SQLException {
        if (rig.database == H2) {
            rig.schema.kill(rig.sessionId());
        } else {
            rig.connection().abort(Runnable::run);
        }
    }

    private Void teller(Rig rig) {
        try (Registration registration = Transactions.override(rig.manager())) {
            while (open) {
                String id = "t" + transfers.incrementAndGet();
                try {
                    transfer(rig, id, ThreadLocalRandom.current());
                    acknowledged.add(id);
                } catch (CommitOutcomeUnknownException unknown) {
                    inDoubt.add(id);
                    linksLost.incrementAndGet();
                } catch (SQLException | TransactionException | Failure refused) {
                    linksLost.addAndGet(isLinkLoss(refused) ? 1 : 0);
                }
            }
        }
        return null;
    }

    /** Locks the accounts in any order, and now and then ignores an error, as careless code does. */
    @Transactional(retries = 5)
    private void transfer(Rig rig, String id, Random random) throws SQLException {
        Transactions.current().afterCommit(() -> announced.add(id));
        int payer = random.nextInt(ACCOUNTS);
        int payee = (payer + 1 + random.nextInt(ACCOUNTS - 1)) % ACCOUNTS;
        int amount = 1 + random.nextInt(50);
        if (rig.database == SQLITE) {
            // Two readers that both go on to write are SQLite's deadlock.
            rig.query("SELECT COUNT(*) FROM account");
        } else if (rig.database != H2) {
            latestSession.set(rig.sessionId());
        }
        book(rig, payer, -amount, false);
        Thread.yield();
        book(rig, payee, amount, random.nextBoolean());
        if ((rig.database == H2 || rig.database == SQLITE) && random.nextInt(40) == 0) {
            killOwnSession(rig);
        }
        rig.execute("INSERT INTO ledger VALUES ('" + id + "', " + payer + ", " + payee + ", " + amount + ")");
        if (random.nextInt(10) == 0) {
            throw new Failure();
        }
    }

    private void book(Rig rig, int account, int amount, boolean careless) throws SQLException {
        try {
            rig.execute("UPDATE account SET balance = balance + " + amount + " WHERE id = " + account);
        } catch (SQLException failure) {
            boolean conflict = rig.database == SQLITE
                    || String.valueOf(failure.getSQLState()).startsWith("40");
            conflicts.addAndGet(conflict ? 1 : 0);
            // Other errors undo only their statement, so ignoring them is the application's own mistake.
            if (!careless || !(conflict || isLinkLoss(failure))) {
                throw failure;
            }
        }
    }

    private static boolean isLinkLoss(Throwable failure) {
        return (failure instanceof SQLException sql
                        && String.valueOf(sql.getSQLState()).matches("08...|57P01|90121|90098"))
                || (failure.getCause() != null && isLinkLoss(failure.getCause()));
    }

    /** By reflection, since these tests are compiled for Java 17. */
    private static ThreadFactory threadFactory() throws ReflectiveOperationException {
        if (!Boolean.getBoolean("bank.virtualThreads")) {
            return Executors.defaultThreadFactory();
        }
        Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
        return (ThreadFactory)
                Class.forName("java.lang.Thread$Builder").getMethod("factory").invoke(builder);
    }

    @Override
    public String toString() {
        return transfers + " transfers, " + acknowledged.size() + " acknowledged, " + inDoubt.size() + " in doubt, "
                + conflicts + " conflicts, " + linksLost + " links lost";
    }
}
