package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Checks.assertRefused;
import static dev.txweave.conformance.rig.Checks.rolledBackAfter;
import static dev.txweave.conformance.rig.Checks.thrown;
import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Database.HSQLDB;
import static dev.txweave.conformance.rig.Database.MARIADB;
import static dev.txweave.conformance.rig.Database.POSTGRESQL;
import static dev.txweave.conformance.rig.Database.RENAMED_POSTGRESQL;
import static dev.txweave.conformance.rig.Database.SQLITE;
import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.readOnly;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.thenFail;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.Isolation;
import dev.txweave.TransactionDefinition;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.fixture.Failure;
import dev.txweave.fixture.Scopes.Work;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;

/** Read-only and isolation hold for the transaction, and for nothing else. */
class SettingsTest {

    @On
    void aReadOnlyTransactionReadsAndRefusesWrites(Rig rig) throws Exception {
        rig.insert("A");
        List<Work> writes = List.of(
                () -> rig.insert("B"),
                () -> rig.execute("/* quietly */ DELETE FROM item"),
                () -> rig.execute("DROP TABLE item"),
                () -> required(() -> rig.insert("B")),
                () -> nested(() -> rig.insert("B")));
        for (Work write : writes) {
            assertRefused(
                    "25006",
                    () -> readOnly(() -> {
                        assertThat(rig.query("SELECT id FROM item")).isEqualTo("A");
                        assertThat(rig.connection().isReadOnly()).isTrue();
                        write.run();
                    }));
        }
        assertThat(rig.rows()).containsExactly("A");
    }

    @On
    void aWriteHiddenInAQueryIsNotCommitted(Rig rig) throws Exception {
        String hidden;
        if (rig.database == MARIADB) {
            rig.schema.execute("CREATE FUNCTION f() RETURNS INT BEGIN INSERT INTO item VALUES ('A'); RETURN 1; END");
            hidden = "SELECT f()";
        } else if (rig.database == HSQLDB) {
            rig.schema.execute("CREATE PROCEDURE p() MODIFIES SQL DATA INSERT INTO item VALUES ('A')");
            hidden = "CALL p()";
        } else if (rig.database == H2) {
            hidden = "SELECT * FROM FINAL TABLE (INSERT INTO item VALUES ('A'))";
        } else {
            hidden = "WITH x AS (SELECT 'A') INSERT INTO item SELECT * FROM x";
        }
        Throwable told = thrown(Exception.class, () -> readOnly(() -> rig.execute(hidden)));
        assertThat(told.getMessage()).matches("(?is).*read.?only.*");
        assertThat(rig.rows()).isEmpty();
    }

    @On({POSTGRESQL, MARIADB})
    void noDriverOptionTurnsReadOnlyOff(Rig rig) throws Exception {
        rig.reopen(
                "readOnlyMode=ignore", "autosave=always", "cleanupSavepoints=true", "readOnlyPropagatesToServer=false");
        assertRefused("25006", () -> readOnly(() -> rig.insert("A")));
        readOnly(rig::connection);
    }

    @On({H2, SQLITE})
    void readOnlyIsAHintWhenItIsNotEnforced(Rig rig) throws Exception {
        rig.use(JdbcTransactionManager.builder(rig.pool())
                .enforceReadOnly(false)
                .build());
        readOnly(() -> rig.insert("A"));
        assertThat(rig.rows()).containsExactly("A");
    }

    @On
    void readOnlyNeverReachesTheNextBorrower(Rig rig) throws Exception {
        readOnly(rig::connection);
        rig.insert("A");
        thrown(Failure.class, () -> readOnly(thenFail(() -> rig.query("SELECT id FROM item"))));
        required(() -> readOnly(() -> rig.insert("B")));
        assertThat(rig.rows()).containsExactly("A", "B");
    }

    @On({H2, POSTGRESQL, MARIADB, HSQLDB, RENAMED_POSTGRESQL})
    void isolationTakesEffectForOneTransaction(Rig rig) throws Exception {
        boolean byDefault = rig.database != MARIADB;
        for (Isolation level : List.of(Isolation.READ_COMMITTED, Isolation.REPEATABLE_READ)) {
            assertThat(seesOthersCommits(rig, level)).isEqualTo(level == Isolation.READ_COMMITTED);
            assertThat(seesOthersCommits(rig, Isolation.DEFAULT)).isEqualTo(byDefault);
            rig.manager().run(at(level), status -> rig.connection());
            assertThat(seesOthersCommits(rig, Isolation.DEFAULT)).isEqualTo(byDefault);
        }
    }

    @On
    void everyLevelIsReportedAndRestored(Rig rig) throws Exception {
        int before = levelOutside(rig);
        Map<Isolation, Integer> levels = Map.of(
                Isolation.READ_UNCOMMITTED, Connection.TRANSACTION_READ_UNCOMMITTED,
                Isolation.READ_COMMITTED, Connection.TRANSACTION_READ_COMMITTED,
                Isolation.REPEATABLE_READ, Connection.TRANSACTION_REPEATABLE_READ,
                Isolation.SERIALIZABLE, Connection.TRANSACTION_SERIALIZABLE);
        for (Isolation level : levels.keySet()) {
            int reported = rig.manager().execute(at(level), status -> {
                rig.increment(1);
                return rig.connection().getTransactionIsolation();
            });
            assertThat(reported).isEqualTo(levels.get(level));
            assertThat(levelOutside(rig)).isEqualTo(before);
        }
    }

    @On
    void changingASettingInTheMiddleCommitsNothing(Rig rig) throws Exception {
        rolledBackAfter(() -> {
            rig.insert("A");
            Connection connection = rig.connection();
            connection.setTransactionIsolation(connection.getTransactionIsolation());
            connection.setReadOnly(false);
            assertRefused("25001", () -> connection.setTransactionIsolation(Connection.TRANSACTION_READ_UNCOMMITTED));
            assertRefused("25001", () -> connection.setReadOnly(true));
            assertRefused("2D000", () -> rig.execute("SET TRANSACTION ISOLATION LEVEL SERIALIZABLE"));
            rig.insert("B");
        });
        assertThat(rig.rows()).isEmpty();
    }

    private static boolean seesOthersCommits(Rig rig, Isolation level) throws SQLException {
        return rig.manager().execute(at(level), status -> {
            String first = rig.query("SELECT n FROM counter WHERE id = 1");
            rig.schema.execute("UPDATE counter SET n = n + 1 WHERE id = 1");
            return !first.equals(rig.query("SELECT n FROM counter WHERE id = 1"));
        });
    }

    private static int levelOutside(Rig rig) throws SQLException {
        try (Connection connection = rig.connection()) {
            return connection.getTransactionIsolation();
        }
    }

    private static TransactionDefinition at(Isolation level) {
        return TransactionDefinition.builder().isolation(level).build();
    }
}
