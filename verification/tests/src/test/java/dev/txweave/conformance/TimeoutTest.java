package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Checks.swallow;
import static dev.txweave.conformance.rig.Checks.thrown;
import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Database.MARIADB;
import static dev.txweave.conformance.rig.Database.POSTGRESQL;
import static dev.txweave.conformance.rig.Database.RENAMED_POSTGRESQL;
import static dev.txweave.conformance.rig.Database.SQLITE;
import static dev.txweave.conformance.rig.Pooling.POOL;
import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.withAmpleTime;
import static dev.txweave.fixture.Scopes.withinOneSecond;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionTimedOutException;
import dev.txweave.Transactions;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.conformance.rig.Rival;
import dev.txweave.fixture.Failure;
import dev.txweave.fixture.Scopes.Work;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Timeout;

/** What would take minutes, or wait for good, is stopped. No test here depends on how soon. */
@Timeout(value = 100, unit = TimeUnit.SECONDS)
class TimeoutTest {
    private static final TransactionDefinition BRIEF =
            TransactionDefinition.builder().timeout(Duration.ofMillis(200)).build();

    @On(pooling = POOL)
    void theDeadlineIsCheckedAtCommit(Rig rig) throws Exception {
        thrown(
                TransactionTimedOutException.class,
                () -> rig.manager().run(BRIEF, status -> {
                    rig.insert("A");
                    Thread.sleep(250);
                }));
        assertThat(rig.rows()).isEmpty();
    }

    @On(pooling = POOL)
    void aStatementThatWasPreparedInTimeDoesNotRunLate(Rig rig) throws Exception {
        thrown(
                TransactionTimedOutException.class,
                () -> rig.manager().run(BRIEF, status -> {
                    PreparedStatement insert = rig.connection().prepareStatement("INSERT INTO item VALUES ('A')");
                    Thread.sleep(250);
                    insert.execute();
                    throw new Failure();
                }));
        assertThat(rig.rows()).isEmpty();
    }

    @On(
            value = {H2, POSTGRESQL, MARIADB, SQLITE, RENAMED_POSTGRESQL},
            pooling = POOL)
    void aSlowStatementIsStoppedAndSwallowingThatCommitsNothing(Rig rig) throws Exception {
        thrown(
                TransactionTimedOutException.class,
                () -> withinOneSecond(() -> {
                    rig.insert("A");
                    Statement statement = rig.connection().createStatement();
                    statement.setQueryTimeout(1000);
                    thrown(
                            Exception.class,
                            () -> statement
                                    .executeQuery(rig.database.slowQuery())
                                    .next());
                    Thread.sleep(Transactions.current()
                                    .remainingTime()
                                    .orElseThrow()
                                    .abs()
                                    .toMillis()
                            + 10);
                }));
        assertThat(rig.rows()).isEmpty();
    }

    @On(value = SQLITE, pooling = POOL)
    void slowWorkBetweenTwoRowsIsStopped(Rig rig) {
        thrown(
                TransactionTimedOutException.class,
                () -> withinOneSecond(() -> {
                    ResultSet rows = rig.connection()
                            .createStatement()
                            .executeQuery("SELECT 1 UNION ALL SELECT * FROM (" + rig.database.slowQuery() + ")");
                    rows.next();
                    thrown(Exception.class, rows::next);
                }));
    }

    @On(
            value = {H2, POSTGRESQL, MARIADB, SQLITE},
            pooling = POOL)
    void aWaitForALockIsStopped(Rig rig) throws Exception {
        if (rig.database == MARIADB) {
            rig.reopen("sessionVariables=innodb_lock_wait_timeout=400");
        }
        try (Rival rival = new Rival(rig)) {
            Throwable told = thrown(
                    Exception.class,
                    () -> withinOneSecond(() -> {
                        rig.query("SELECT 1");
                        Statement statement = rig.connection().createStatement();
                        statement.setQueryTimeout(1000);
                        statement.addBatch("UPDATE counter SET n = 1 WHERE id = 2");
                        statement.addBatch("UPDATE counter SET n = 2 WHERE id = 2");
                        statement.executeBatch();
                    }));
            assertThat(told).isInstanceOfAny(SQLException.class, TransactionTimedOutException.class);
            assertThat(thrown(Exception.class, () -> withinOneSecond(() -> rig.increment(2))))
                    .isInstanceOfAny(SQLException.class, TransactionTimedOutException.class);
        }
    }

    @On(
            value = {H2, POSTGRESQL, MARIADB, SQLITE},
            pooling = POOL)
    void aShorterTimeoutOfTheCodeWinsAndEndsOnlyItsStatement(Rig rig) throws Exception {
        Work work = () -> withAmpleTime(() -> {
            rig.insert("A");
            swallow(() -> nested(() -> {
                try (Statement statement = rig.connection().createStatement()) {
                    statement.setQueryTimeout(1);
                    assertThat(statement.getQueryTimeout()).isOne();
                    statement.executeQuery(rig.database.slowQuery());
                }
            }));
            rig.insert("B");
        });
        if (rig.poolClosesAtTimeouts()) {
            swallow(work);
            assertThat(rig.rows()).isEmpty();
        } else {
            work.run();
            assertThat(rig.rows()).containsExactly("A", "B");
        }
    }

    @On
    void noTimeoutReachesTheNextBorrowerOrCommitsAnything(Rig rig) throws Exception {
        String lockTimeout = rig.database == H2
                ? "SELECT LOCK_TIMEOUT()"
                : rig.database == SQLITE ? "PRAGMA busy_timeout" : "SELECT MAX(id) FROM counter";
        String before = rig.query(lockTimeout);
        TransactionDefinition timed =
                TransactionDefinition.builder().timeout(Duration.ofSeconds(90)).build();
        thrown(
                Failure.class,
                () -> rig.manager().run(timed, status -> {
                    rig.insert("A");
                    Statement leftOpen = rig.connection().createStatement();
                    leftOpen.execute("INSERT INTO item VALUES ('B')");
                    assertThat(leftOpen.getQueryTimeout()).isBetween(1, 90);
                    leftOpen.setQueryTimeout(7);
                    throw new Failure();
                }));
        try (Connection next = rig.connection();
                Statement statement = next.createStatement()) {
            assertThat(statement.getQueryTimeout()).isZero();
        }
        assertThat(rig.query(lockTimeout)).isEqualTo(before);
        assertThat(rig.rows()).isEmpty();
    }

    @On(
            value = {H2, POSTGRESQL, MARIADB, SQLITE},
            pooling = POOL)
    void aWriteCancelledFromAnotherThreadNeverLeavesHalfATransaction(Rig rig) throws Exception {
        boolean endsTransaction = rig.database == POSTGRESQL || rig.database == SQLITE || rig.poolClosesAtTimeouts();
        Throwable told = catchThrowable(() -> required(() -> {
            rig.insert("A");
            Statement statement = rig.connection().createStatement();
            CountDownLatch stopped = new CountDownLatch(1);
            FutureTask<Void> canceller = new FutureTask<>(() -> {
                while (!stopped.await(300, TimeUnit.MILLISECONDS)) {
                    statement.cancel();
                }
                return null;
            });
            new Thread(canceller).start();
            swallow(() -> statement.execute("UPDATE counter SET n = (" + rig.database.slowQuery() + ")"));
            stopped.countDown();
            canceller.get();
            if (!endsTransaction) {
                rig.insert("B");
            }
        }));
        assertThat(told instanceof UnexpectedRollbackException)
                .as(String.valueOf(told))
                .isEqualTo(endsTransaction);
        assertThat(rig.rows()).isEqualTo(endsTransaction ? List.of() : List.of("A", "B"));
    }
}
