package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Checks.assertRefused;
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
import static dev.txweave.conformance.rig.Pooling.POOL;
import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.retried;
import static dev.txweave.fixture.Scopes.thenFail;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.UnexpectedRollbackException;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.conformance.rig.Warnings;
import dev.txweave.fixture.Failure;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;

/** DDL in a transaction. */
class DefinitionTest {

    @On({H2, MARIADB, HSQLDB})
    void ddlThatCommitsIsWarnedOfAndLaterWorkStillRollsBack(Rig rig) throws Exception {
        rolledBackAfter(() -> {
            rig.insert("A");
            rig.execute("CREATE TABLE extra (id INT)");
            rig.insert("B");
        });
        assertThat(rig.rows()).containsExactly("A");
        assertThat(Warnings.take()).singleElement().asString().contains("Scopes.required runs DDL");
    }

    @On({POSTGRESQL, SQLITE, RENAMED_POSTGRESQL})
    void transactionalDdlRollsBackWithoutAWarning(Rig rig) throws Exception {
        rolledBackAfter(() -> {
            rig.insert("A");
            nested(() -> rig.execute("CREATE TABLE extra (id INT)"));
        });
        assertThat(rig.rows()).isEmpty();
        swallow(() -> rig.schema.query("SELECT id FROM extra"));
        assertThat(Warnings.take()).isEmpty();
    }

    /** Some of this is MariaDB's own syntax. The texts that are built at random cover MySQL's. */
    @On(
            value = {H2, MARIADB},
            pooling = POOL,
            except = MYSQL)
    void thereIsAWarningExactlyWhenAStatementCommits(Rig rig) throws Exception {
        List<String> statements = rig.database == H2
                ? List.of(
                        "CREATE TEMPORARY TABLE t (id INT)",
                        "TRUNCATE TABLE t",
                        "ANALYZE",
                        "SET MODE REGULAR",
                        "SET REFERENTIAL_INTEGRITY TRUE",
                        "SET @x = 1",
                        "SET CATALOG " + rig.query("SELECT CURRENT_CATALOG"),
                        "SET LAZY_QUERY_EXECUTION 0",
                        "SET LOCK_TIMEOUT 9000",
                        "SET NON_KEYWORDS KEY",
                        "SET QUERY_TIMEOUT 0",
                        "SET RETENTION_TIME 45000",
                        "SET SCHEMA PUBLIC",
                        "SET SCHEMA_SEARCH_PATH PUBLIC",
                        "SET THROTTLE 0",
                        "SET TIME ZONE 'UTC'",
                        "SET TRACE_LEVEL_FILE 0",
                        "SET TRACE_LEVEL_SYSTEM_OUT 0",
                        "SET TRUNCATE_LARGE_LENGTH FALSE",
                        "SET VARIABLE_BINARY FALSE",
                        "SET CLUSTER ''",
                        "CALL 1",
                        "SCRIPT",
                        "CHECKPOINT",
                        "DECLARE LOCAL TEMPORARY TABLE u (id INT)")
                : List.of(
                        "CREATE TEMPORARY TABLE t (id INT)",
                        "DROP TEMPORARY TABLE t",
                        "CREATE TABLE t (id INT)",
                        "TRUNCATE t",
                        "ANALYZE TABLE t",
                        "ANALYZE SELECT 1",
                        "CHECK TABLE t",
                        "OPTIMIZE TABLE t",
                        "SET @x = 1",
                        "SET STATEMENT lock_wait_timeout = 9 FOR ALTER TABLE t ADD n INT",
                        "/*!50000 DROP TABLE t */");
        List<String> misjudged = new ArrayList<>();
        for (String sql : statements) {
            rolledBackAfter(() -> {
                rig.insert("A");
                rig.execute(sql);
            });
            if (Warnings.take().isEmpty() != rig.rows().isEmpty()) {
                misjudged.add(sql);
            }
            rig.schema.execute("DELETE FROM item");
        }
        assertThat(misjudged).isEmpty();
    }

    @On({H2, MARIADB})
    void aNestedScopeThatDdlKeptFromRollingBackDoomsTheRest(Rig rig) throws Exception {
        thrown(
                UnexpectedRollbackException.class,
                () -> required(() -> {
                    rig.insert("A");
                    thrown(Failure.class, () -> nested(thenFail(() -> rig.execute("CREATE TABLE extra (id INT)"))));
                    rig.insert("B");
                }));
        assertThat(rig.rows()).containsExactly("A");
    }

    @On({H2, MARIADB})
    void aStatementsNextBatchIsNotTakenForTheDdlOfItsLast(Rig rig) throws Exception {
        required(() -> {
            Statement statement = rig.connection().createStatement();
            for (String sql : List.of("CREATE TABLE extra (id INT)", "INSERT INTO item VALUES ('A')")) {
                statement.addBatch(sql);
                statement.executeBatch();
            }
        });
        assertThat(Warnings.take()).hasSize(1);
        assertThat(rig.rows()).containsExactly("A");
    }

    @On(H2)
    void workThatDdlCommittedIsNotRetried(Rig rig) throws Exception {
        assertRefused(
                "40001",
                () -> retried(() -> {
                    rig.increment(1);
                    rig.execute("CREATE TABLE IF NOT EXISTS extra (id INT)");
                    throw new SQLException("Conflict", "40001");
                }));
        assertThat(rig.schema.query("SELECT n FROM counter WHERE id = 1")).containsExactly("1");
    }
}
