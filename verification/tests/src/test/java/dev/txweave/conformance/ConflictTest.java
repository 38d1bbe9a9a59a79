package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Checks.assertRefused;
import static dev.txweave.conformance.rig.Checks.listen;
import static dev.txweave.conformance.rig.Checks.rolledBackAfter;
import static dev.txweave.conformance.rig.Checks.swallow;
import static dev.txweave.conformance.rig.Checks.thrown;
import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Database.HSQLDB;
import static dev.txweave.conformance.rig.Database.MARIADB;
import static dev.txweave.conformance.rig.Database.POSTGRESQL;
import static dev.txweave.conformance.rig.Database.RENAMED_POSTGRESQL;
import static dev.txweave.conformance.rig.Database.SQLITE;
import static dev.txweave.conformance.rig.Pairing.MYSQL;
import static dev.txweave.conformance.rig.Pairing.PGBOUNCER;
import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.required;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.Isolation;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionSystemException;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.conformance.rig.Rival;
import dev.txweave.fixture.Scopes.Work;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;

/** Real deadlocks, serialization failures and lock timeouts, which the code swallows. */
class ConflictTest {
    private final List<String> heard = new ArrayList<>();

    @On({H2, POSTGRESQL, MARIADB, HSQLDB, RENAMED_POSTGRESQL})
    void aSwallowedDeadlockCommitsNothing(Rig rig) throws Exception {
        try (Rival rival = new Rival(rig)) {
            assertThat(lostTo(rig, rival::deadlock).getSQLState()).startsWith("40");
        }
    }

    @On({H2, MARIADB, HSQLDB, RENAMED_POSTGRESQL})
    void aDeadlockThatLeavesANestedScopeEndsTheWholeTransaction(Rig rig) throws Exception {
        try (Rival rival = new Rival(rig)) {
            assertThat(lostTo(rig, () -> nested(rival::deadlock)).getSuppressed())
                    .isEmpty();
        }
    }

    @On({H2, MARIADB, HSQLDB})
    void aDeadlockSwallowedInANestedScopeFailsBothScopes(Rig rig) throws Exception {
        try (Rival rival = new Rival(rig)) {
            thrown(
                    UnexpectedRollbackException.class,
                    () -> required(() -> {
                        rig.insert("A");
                        thrown(UnexpectedRollbackException.class, () -> nested(() -> swallow(rival::deadlock)));
                        swallow(() -> rig.insert("B"));
                    }));
        }
        assertThat(rig.rows()).isEmpty();
    }

    @On(POSTGRESQL)
    void aSavepointRecoversFromADeadlockOnPostgres(Rig rig) throws Exception {
        try (Rival rival = new Rival(rig)) {
            required(() -> {
                rig.insert("A");
                assertRefused("40P01", () -> nested(rival::deadlock));
                rig.insert("B");
            });
        }
        assertThat(rig.rows()).containsExactly("A", "B");
    }

    /** MySQL has no snapshot conflicts. */
    @On(
            value = {H2, POSTGRESQL, MARIADB, RENAMED_POSTGRESQL},
            except = MYSQL)
    void aSwallowedSnapshotConflictCommitsNothing(Rig rig) throws Exception {
        if (rig.database == MARIADB) {
            rig.reopen("sessionVariables=innodb_snapshot_isolation=ON");
        }
        TransactionDefinition repeatable = TransactionDefinition.builder()
                .isolation(Isolation.REPEATABLE_READ)
                .build();
        thrown(
                UnexpectedRollbackException.class,
                () -> rig.manager().run(repeatable, status -> {
                    rig.insert("A");
                    rig.query("SELECT n FROM counter WHERE id = 1");
                    rig.schema.execute("UPDATE counter SET n = 5 WHERE id = 1");
                    swallow(() -> rig.increment(1));
                    swallow(() -> rig.insert("B"));
                }));
        assertThat(rig.rows()).isEmpty();
    }

    @On({H2, MARIADB})
    void aDeadlockBehindAnEarlierErrorOfItsBatchIsFound(Rig rig) throws Exception {
        try (Rival rival = new Rival(rig)) {
            SQLException reported = lostTo(rig, () -> {
                rival.layTrap();
                Statement batch = rig.connection().createStatement();
                batch.addBatch("INSERT INTO item VALUES ('C')");
                batch.executeBatch();
                batch.addBatch("INSERT INTO item VALUES ('A')");
                batch.addBatch("UPDATE counter SET n = n + 1 WHERE id = 2");
                batch.addBatch("INSERT INTO item VALUES ('D')");
                batch.executeBatch();
            });
            // Connector/J reports a batch's last error, and the others its first.
            assertThat(reported.getSQLState()).startsWith(rig.usesConnectorJ() ? "40" : "23");
        }
    }

    @On(MARIADB)
    void aDeadlockAmongSeveralStatementsInOneTextCommitsNothing(Rig rig) throws Exception {
        rig.reopen("allowMultiQueries=true");
        try (Rival rival = new Rival(rig)) {
            lostTo(rig, () -> {
                rival.layTrap();
                rig.execute("SELECT 1; UPDATE counter SET n = 1 WHERE id = 2; INSERT INTO item VALUES ('C')");
            });
        }
    }

    @On(MARIADB)
    void aDeadlockInAProcedureCommitsNothing(Rig rig) throws Exception {
        rig.schema.execute("CREATE PROCEDURE p() BEGIN UPDATE counter SET n = 1 WHERE id = 2;"
                + " INSERT INTO item VALUES ('C'); END");
        try (Rival rival = new Rival(rig)) {
            lostTo(rig, () -> {
                rival.layTrap();
                rig.connection().prepareCall("{call p()}").execute();
            });
        }
    }

    /** A documented limit. */
    @On(MARIADB)
    void aProcedureThatHandlesADeadlockItselfHidesItButWhatFollowsStillRollsBack(Rig rig) throws Exception {
        rig.schema.execute("CREATE PROCEDURE p() BEGIN DECLARE CONTINUE HANDLER FOR SQLEXCEPTION BEGIN END;"
                + " UPDATE counter SET n = 1 WHERE id = 2; INSERT INTO item VALUES ('C'); END");
        try (Rival rival = new Rival(rig)) {
            rolledBackAfter(() -> {
                rig.insert("A");
                rival.layTrap();
                rig.execute("CALL p()");
                assertThat(rig.query("SELECT GROUP_CONCAT(id) FROM item")).isEqualTo("C");
            });
        }
        assertThat(rig.rows()).isEmpty();
    }

    @On(MARIADB)
    void aDeadlockInTheUnreadRestOfAStreamCommitsNothing(Rig rig) throws Exception {
        try (Rival rival = new Rival(rig)) {
            lostTo(rig, () -> {
                streamIntoDeadlock(rig, rival, 1);
                rig.insert("C");
            });
        }
    }

    @On(MARIADB)
    void aDeadlockInAStreamThatIsLeftOpenIsNoSuccess(Rig rig) throws Exception {
        try (Rival rival = new Rival(rig)) {
            Throwable told = thrown(
                    TransactionSystemException.class,
                    () -> required(() -> {
                        rig.insert("A");
                        streamIntoDeadlock(rig, rival, rig.streamingFetchSize());
                    }));
            assertThat(told).hasMessageContaining("Deadlock");
        }
        assertThat(rig.rows()).isEmpty();
    }

    @On(MARIADB)
    void aHarmlessErrorBesideAStreamIsNoAlarm(Rig rig) throws Exception {
        required(() -> {
            rig.insert("A");
            Statement stream = rig.connection().createStatement();
            stream.setFetchSize(1);
            ResultSet rows = stream.executeQuery("SELECT id FROM counter");
            while (rows.next()) {
                swallow(() -> rig.insert("A"));
                rig.insert("B" + rows.getInt(1));
            }
        });
        assertThat(rig.rows()).containsExactly("A", "B1", "B2", "B3");
    }

    /** PgBouncer takes no lock timeout from a client. */
    @On(
            value = {H2, POSTGRESQL, MARIADB},
            except = PGBOUNCER)
    void aSwallowedLockTimeoutCommitsIfTheTransactionOutlivedIt(Rig rig) throws Exception {
        giveUpOnLocksSoon(rig);
        boolean outlives = (rig.database == H2 && !rig.poolClosesAtTimeouts())
                || (rig.database == MARIADB
                        && rig.query("SELECT @@innodb_rollback_on_timeout").equals("0"));
        try (Rival rival = new Rival(rig)) {
            if (outlives) {
                required(() -> {
                    rig.insert("A");
                    swallow(() -> rig.increment(2));
                    swallow(() -> nested(() -> rig.increment(2)));
                    rig.insert("B");
                });
                assertThat(rig.rows()).containsExactly("A", "B");
            } else {
                lostTo(rig, () -> rig.increment(2));
            }
        }
    }

    static void giveUpOnLocksSoon(Rig rig) throws SQLException {
        rig.reopen(
                rig.database == H2
                        ? "LOCK_TIMEOUT=100"
                        : rig.database == MARIADB
                                ? "sessionVariables=innodb_lock_wait_timeout=0"
                                : rig.database == SQLITE ? "busy_timeout=100" : "options=-c lock_timeout=100ms");
    }

    /** The first row arrives, and the server then meets the deadlock at the second. */
    private static void streamIntoDeadlock(Rig rig, Rival rival, int fetchSize) throws Exception {
        rival.layTrap();
        Statement stream = rig.connection().createStatement();
        stream.setFetchSize(fetchSize);
        assertThat(stream.executeQuery("SELECT id FROM counter WHERE id IN (1, 2) FOR UPDATE")
                        .next())
                .isTrue();
    }

    /** Swallows the error, sees that nothing is accepted or committed after it, and returns it. */
    private SQLException lostTo(Rig rig, Work failing) throws SQLException {
        AtomicReference<SQLException> error = new AtomicReference<>();
        Throwable told = thrown(
                UnexpectedRollbackException.class,
                () -> required(() -> {
                    listen(heard);
                    rig.insert("A");
                    error.set(swallow(failing));
                    assertThat(swallow(() -> rig.insert("B")).getSQLState()).startsWith("25");
                }));
        assertThat(told).hasCauseReference(error.get());
        assertThat(rig.rows()).isEmpty();
        assertThat(heard).containsExactly("ROLLED_BACK");
        return error.get();
    }
}
