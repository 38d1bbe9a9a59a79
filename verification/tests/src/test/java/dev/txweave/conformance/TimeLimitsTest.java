package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Checks.thrown;
import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Database.SQLITE;
import static dev.txweave.conformance.rig.Pooling.NO_POOL;
import static dev.txweave.conformance.rig.Pooling.POOL;
import static dev.txweave.fixture.Scopes.withAmpleTime;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionTimedOutException;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.conformance.rig.Tap;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Timeout;

/** The limits that a deadline puts on a connection, and that the connection loses again. */
@Timeout(value = 100, unit = TimeUnit.SECONDS)
class TimeLimitsTest {
    private static final TransactionDefinition LONG =
            TransactionDefinition.builder().timeout(Duration.ofSeconds(200)).build();
    private static final TransactionDefinition BRIEF =
            TransactionDefinition.builder().timeout(Duration.ofMillis(80)).build();

    @On(
            value = {H2, SQLITE},
            pooling = POOL)
    void aWaitForALockGetsTheShortestLimitAndTheNextBorrowerNone(Rig rig) throws Exception {
        String lockTimeout = rig.database == H2 ? "SELECT LOCK_TIMEOUT()" : "PRAGMA busy_timeout";
        withAmpleTime(() -> assertThat(rig.query(lockTimeout)).isEqualTo("400000"));
        rig.manager().run(LONG, status -> {
            assertThat(Integer.parseInt(rig.query(lockTimeout))).isBetween(100_000, 200_001);
            Statement statement = rig.connection().createStatement();
            statement.setQueryTimeout(50);
            ResultSet row = statement.executeQuery(lockTimeout);
            row.next();
            assertThat(row.getInt(1)).isBetween(50_000, 50_001);
        });
        assertThat(rig.query(lockTimeout)).isEqualTo("400000");
        try (Connection next = rig.connection()) {
            assertThat(next.createStatement().getQueryTimeout()).isZero();
        }
    }

    @On(value = SQLITE, pooling = POOL)
    void sqliteIsInterruptedAtTheDeadlineInAStatementAndBetweenRows(Rig rig) throws Exception {
        String slow = rig.database.slowQuery();
        for (String query : List.of(slow, "SELECT 1 UNION ALL SELECT * FROM (" + slow + ")")) {
            thrown(
                    TransactionTimedOutException.class,
                    () -> rig.manager().run(BRIEF, status -> {
                        rig.insert("A");
                        thrown(Exception.class, () -> {
                            ResultSet rows = rig.connection().createStatement().executeQuery(query);
                            rows.next();
                            rows.next();
                        });
                    }));
        }
        assertThat(rig.rows()).isEmpty();
    }

    @On(value = H2, pooling = POOL)
    void nothingIsReadOrWrittenAfterTheDeadline(Rig rig) throws Exception {
        thrown(
                TransactionTimedOutException.class,
                () -> rig.manager().run(BRIEF, status -> {
                    Statement statement = rig.connection().createStatement();
                    ResultSet rows = statement.executeQuery("SELECT id FROM counter");
                    Thread.sleep(BRIEF.timeout().orElseThrow().toMillis() + 1);
                    thrown(TransactionTimedOutException.class, rows::next);
                    thrown(
                            TransactionTimedOutException.class,
                            () -> statement.execute("INSERT INTO item VALUES ('A')"));
                }));
        assertThat(rig.rows()).isEmpty();
    }

    @On(value = H2, pooling = NO_POOL)
    void aStatementRunsWithTheTimeLeftAndNoConnectionIsTakenWithNone(Rig rig) throws Exception {
        List<String> calls = HandingBackTest.calls(rig, "setQueryTimeout.*|cancel.*", Tap.NONE);
        withAmpleTime(() -> {
            Statement statement = rig.connection().createStatement();
            statement.execute("DELETE FROM item");
            statement.cancel();
        });
        assertThat(calls.get(0)).matches("setQueryTimeout\\((1000|9\\d\\d)\\)");
        assertThat(calls).contains("cancel()");
        TransactionDefinition over =
                TransactionDefinition.builder().timeout(Duration.ZERO).build();
        thrown(
                TransactionTimedOutException.class,
                () -> rig.manager().run(over, status -> {
                    thrown(TransactionTimedOutException.class, rig::connection);
                }));
    }
}
