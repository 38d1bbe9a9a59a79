package dev.txweave.conformance.text;

import static dev.txweave.conformance.rig.Checks.assertRefused;
import static dev.txweave.conformance.rig.Checks.rolledBackAfter;
import static dev.txweave.conformance.rig.Database.DERBY;
import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Database.HSQLDB;
import static dev.txweave.conformance.rig.Database.MARIADB;
import static dev.txweave.conformance.rig.Database.POSTGRESQL;
import static dev.txweave.conformance.rig.Database.RENAMED_POSTGRESQL;
import static dev.txweave.conformance.rig.Pooling.POOL;
import static dev.txweave.fixture.Scopes.readOnly;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.retried;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.conformance.rig.Tap;
import dev.txweave.conformance.rig.Warnings;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.springframework.jdbc.datasource.DelegatingDataSource;

/** Texts that are easy to misread. */
class KnownTextsTest {

    @On(
            value = {POSTGRESQL, RENAMED_POSTGRESQL},
            pooling = POOL)
    void aColumnNamedBeginOpensNoBlock(Rig rig) throws Exception {
        assertEndsAndIsRefused(rig, "create table stay (begin date); commit");
    }

    @On(value = MARIADB, pooling = POOL)
    void aBackslashEscapesNothingIfTheSessionSaysSo(Rig rig) throws Exception {
        rig.reopen("allowMultiQueries=true", "sessionVariables=sql_mode='NO_BACKSLASH_ESCAPES'");
        assertEndsAndIsRefused(rig, "select 'C:\\'; commit");
        required(() -> rig.execute("insert into item values ('C:\\'), ('no disk; abort')"));
        required(() -> rig.execute("insert into item values ('D:\\'), ('so; rollback')"));
        assertThat(rig.rows()).containsExactly("C:\\", "D:\\", "no disk; abort", "so; rollback");
    }

    @On(value = MARIADB, pooling = POOL)
    void aCommitInABlockOrAStringIsRefused(Rig rig) throws Exception {
        assumeTrue(rig.query("SELECT VERSION()").contains("MariaDB"), "MySQL has neither");
        assertEndsAndIsRefused(rig, "begin not atomic if 1 then commit; end if; end");
        assertEndsAndIsRefused(rig, "execute immediate 'commit'");
    }

    @On(value = H2, pooling = POOL)
    void whatH2RunsWithinTheTransactionIsNotTakenForDdl(Rig rig) throws Exception {
        rig.execute("set mode PostgreSQL");
        AtomicInteger attempts = new AtomicInteger();
        retried(() -> {
            rig.insert("attempt " + attempts.incrementAndGet());
            rig.execute("create local temporary table if not exists x (i int) transactional");
            rig.execute("set search_path to public");
            if (attempts.get() == 1) {
                throw new SQLException("Conflict", "40001");
            }
        });
        readOnly(() -> {
            rig.execute("create local temporary table y (i int) transactional");
            rig.execute("set search_path to public");
        });
        assertThat(rig.rows()).containsExactly("attempt 2");
        assertThat(Warnings.take()).noneMatch(warning -> warning.contains("DDL"));
    }

    @On(value = H2, pooling = POOL)
    void h2sModeIsReadFromItsOldInformationSchemaToo(Rig rig) throws Exception {
        rig.reopen("OLD_INFORMATION_SCHEMA=TRUE", "MODE=MSSQLServer");
        assertEndsAndIsRefused(rig, "select 1 as [it's]; commit");
        required(() -> rig.execute("insert into item select 'A' as [a;commit]"));
        assertThat(rig.rows()).containsExactly("A");
    }

    @On(value = HSQLDB, pooling = POOL)
    void aCommitNeedsNoSemicolonOnHsqldb(Rig rig) throws Exception {
        assertEndsAndIsRefused(rig, "insert into item values ('B') commit");
    }

    @On(
            value = {H2, HSQLDB},
            pooling = POOL)
    void aCallBesideAWriteDoesNotGetItPastTheReadOnlyGuard(Rig rig) throws Exception {
        readOnly(() -> assertRefused("25006", () -> rig.execute("insert into item values ('A'); call abs(1)")));
        assertThat(rig.rows()).isEmpty();
    }

    @On(value = H2, pooling = POOL)
    void onAModelOfSqlServerALineBreakHidesNoCommitAndASavepointWorks(Rig rig) throws Exception {
        String twoLines = "UPDATE counter SET n = 1\nCOMMIT";
        model(
                rig,
                "Microsoft SQL Server",
                Map.of(
                        twoLines,
                        "UPDATE counter SET n = 1; COMMIT",
                        "SAVE TRANSACTION sp1",
                        "SAVEPOINT sp1",
                        "ROLLBACK TRANSACTION sp1",
                        "ROLLBACK TO SAVEPOINT sp1"));
        assertLeavesNothing(rig, twoLines);
        required(() -> {
            rig.insert("A");
            rig.execute("SAVE TRANSACTION sp1");
            rig.insert("B");
            rig.execute("ROLLBACK TRANSACTION sp1");
        });
        assertThat(rig.rows()).containsExactly("A");
    }

    @On(value = H2, pooling = POOL)
    void onAModelOfOracleABlockRunsUnlessItCommits(Rig rig) throws Exception {
        model(
                rig,
                "Oracle",
                Map.of(
                        "BEGIN work.enqueue(1); END;", "INSERT INTO item VALUES ('queued')",
                        "BEGIN NULL; COMMIT; END;", "COMMIT"));
        assertLeavesNothing(rig, "BEGIN NULL; COMMIT; END;");
        required(() -> rig.execute("BEGIN work.enqueue(1); END;"));
        assertThat(rig.rows()).containsExactly("queued");
    }

    /** Passes H2 off as another product, which gives these texts these meanings. */
    private static void model(Rig rig, String product, Map<String, String> meanings) {
        Tap model = call -> {
            if (call.name().equals("getDatabaseProductName")) {
                return product;
            }
            if (call.name().equals("execute") && call.arguments() != null) {
                call.arguments()[0] = meanings.getOrDefault(call.arguments()[0], (String) call.arguments()[0]);
            }
            return call.proceed();
        };
        rig.use(JdbcTransactionManager.create(new DelegatingDataSource(rig.pool()) {
            @Override
            public Connection getConnection() throws SQLException {
                return model.wrap(Connection.class, super.getConnection());
            }
        }));
    }

    @On(value = DERBY, pooling = POOL)
    void derbyCommitsToChangeTheLevel(Rig rig) throws Exception {
        assertEndsAndIsRefused(rig, "SET ISOLATION SERIALIZABLE");
    }

    private static void assertEndsAndIsRefused(Rig rig, String text) throws Exception {
        assertLeavesNothing(rig, text);
        assertThat(Trial.onBarePool(rig, text).kept())
                .as("rows on the bare pool")
                .contains("early");
    }

    private static void assertLeavesNothing(Rig rig, String text) throws Exception {
        rolledBackAfter(() -> {
            rig.insert("A");
            assertRefused("2D000", () -> rig.execute(text));
        });
        assertThat(rig.rows()).isEmpty();
    }
}
