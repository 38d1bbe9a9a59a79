package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Checks.listen;
import static dev.txweave.conformance.rig.Checks.swallow;
import static dev.txweave.conformance.rig.Checks.thrown;
import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Database.HSQLDB;
import static dev.txweave.conformance.rig.Database.MARIADB;
import static dev.txweave.conformance.rig.Database.POSTGRESQL;
import static dev.txweave.conformance.rig.Database.RENAMED_POSTGRESQL;
import static dev.txweave.conformance.rig.Pairing.MYSQL;
import static dev.txweave.conformance.rig.Pooling.POOL;
import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.retried;
import static dev.txweave.fixture.Scopes.serializableRetried;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.CommitOutcomeUnknownException;
import dev.txweave.Registration;
import dev.txweave.Transactions;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.conformance.rig.Rival;
import dev.txweave.conformance.rig.Tap;
import dev.txweave.fixture.Failure;
import dev.txweave.fixture.Scopes.Work;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;

/** {@code retries} against real conflicts. */
class RetryTest {
    private final AtomicInteger attempts = new AtomicInteger();
    private final List<String> heard = new ArrayList<>();

    @On({H2, POSTGRESQL, MARIADB, HSQLDB, RENAMED_POSTGRESQL})
    void aDeadlockIsRetriedHoweverTheCodeTreatsIt(Rig rig) throws Exception {
        List<Function<Rival, Work>> treatments = List.of(
                rival -> rival::deadlock,
                rival -> () -> {
                    throw new IllegalStateException(new ExecutionException(swallow(rival::deadlock)));
                },
                rival -> () -> swallow(rival::deadlock),
                rival -> () -> {
                    swallow(rival::deadlock);
                    rig.insert("X");
                },
                rival -> () -> {
                    swallow(rival::deadlock);
                    swallow(() -> rig.connection()
                            .prepareStatement("SELECT 1 FROM item")
                            .setInt(9, 9));
                    throw new Failure();
                },
                rival -> () -> swallow(() -> required(rival::deadlock)),
                rival -> () -> nested(rival::deadlock));
        for (Function<Rival, Work> treatment : treatments) {
            attempts.set(0);
            heard.clear();
            try (Rival rival = new Rival(rig)) {
                retried(() -> {
                    listen(heard);
                    rig.insert("attempt " + attempts.incrementAndGet());
                    if (attempts.get() == 1) {
                        treatment.apply(rival).run();
                    }
                });
            }
            assertThat(rig.rows()).containsExactly("attempt 2");
            assertThat(heard).containsExactly("ROLLED_BACK", "afterCommit", "COMMITTED");
            rig.schema.execute("DELETE FROM item");
        }
    }

    @On({POSTGRESQL, RENAMED_POSTGRESQL})
    void writeSkewThatTheCommitFindsIsRetried(Rig rig) throws Exception {
        AtomicInteger bodiesFinished = new AtomicInteger();
        try (Connection other = rig.schema.connect();
                Statement statement = other.createStatement()) {
            other.setAutoCommit(false);
            statement.execute("SET TRANSACTION ISOLATION LEVEL SERIALIZABLE");
            serializableRetried(() -> {
                rig.insert("sum " + rig.query("SELECT SUM(n) FROM counter"));
                rig.increment(1);
                if (bodiesFinished.get() == 0) {
                    statement.execute("UPDATE counter SET n = (SELECT SUM(n) + 5 FROM counter) WHERE id = 2");
                    other.commit();
                }
                bodiesFinished.incrementAndGet();
            });
        }
        assertThat(bodiesFinished).hasValue(2);
        assertThat(rig.rows()).containsExactly("sum 5");
    }

    /** MySQL has no snapshot conflicts. */
    @On(value = MARIADB, except = MYSQL)
    void aSnapshotConflictIsRetried(Rig rig) throws Exception {
        rig.reopen("sessionVariables=innodb_snapshot_isolation=ON");
        retried(() -> {
            rig.insert("saw " + rig.query("SELECT n FROM counter WHERE id = 1"));
            if (attempts.incrementAndGet() == 1) {
                rig.schema.execute("UPDATE counter SET n = 5 WHERE id = 1");
            }
            rig.increment(1);
        });
        assertThat(rig.rows()).containsExactly("saw 5");
    }

    @On(
            value = {H2, POSTGRESQL, MARIADB},
            pooling = POOL,
            connections = 4)
    void threadsThatAllReadThenWriteOneRowLoseNoUpdate(Rig rig) throws Exception {
        CyclicBarrier allHaveRead = new CyclicBarrier(4);
        AtomicInteger afterCommits = new AtomicInteger();
        Callable<Void> worker = () -> {
            AtomicBoolean first = new AtomicBoolean(true);
            try (Registration registration = Transactions.override(rig.manager())) {
                for (int i = 0; i < 10; i++) {
                    serializableRetried(() -> {
                        attempts.incrementAndGet();
                        Transactions.current().afterCommit(afterCommits::incrementAndGet);
                        int read = Integer.parseInt(rig.query("SELECT n FROM counter WHERE id = 1"));
                        if (first.getAndSet(false)) {
                            allHaveRead.await(2, TimeUnit.MINUTES);
                        }
                        rig.execute("UPDATE counter SET n = " + (read + 1) + " WHERE id = 1");
                    });
                }
            }
            return null;
        };
        ExecutorService threads = Executors.newCachedThreadPool();
        try {
            for (Future<Void> done : threads.invokeAll(Collections.nCopies(4, worker))) {
                done.get();
            }
        } finally {
            threads.shutdown();
        }
        assertThat(rig.schema.query("SELECT n FROM counter WHERE id = 1")).containsExactly("40");
        assertThat(afterCommits).hasValue(40);
        assertThat(attempts).hasValueGreaterThanOrEqualTo(43);
    }

    @On(pooling = POOL)
    void anotherErrorIsNotRetried(Rig rig) throws Exception {
        swallow(() -> retried(() -> {
            attempts.incrementAndGet();
            rig.insert("A");
            rig.insert("A");
        }));
        assertThat(attempts).hasValue(1);
    }

    @On(
            value = {H2, POSTGRESQL, MARIADB, HSQLDB},
            pooling = POOL)
    void aCommitWhoseCompletionIsUnknownIsNotRetriedThoughItsClassIsAConflicts(Rig rig) throws Exception {
        rig.tap(Tap.failingAfter("commit\\(\\)", new SQLException("Statement completion unknown", "40003")));
        thrown(
                CommitOutcomeUnknownException.class,
                () -> retried(() -> rig.insert("attempt " + attempts.incrementAndGet())));
        assertThat(rig.rows()).containsExactly("attempt 1");
    }
}
