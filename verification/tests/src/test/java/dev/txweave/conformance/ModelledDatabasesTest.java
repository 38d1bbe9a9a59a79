package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Checks.assertRefused;
import static dev.txweave.conformance.rig.Checks.listen;
import static dev.txweave.conformance.rig.Checks.rolledBackAfter;
import static dev.txweave.conformance.rig.Checks.swallow;
import static dev.txweave.conformance.rig.Checks.thrown;
import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Database.MARIADB;
import static dev.txweave.conformance.rig.Pairing.DEFAULT;
import static dev.txweave.conformance.rig.Pairing.OLDEST;
import static dev.txweave.conformance.rig.Pooling.POOL;
import static dev.txweave.conformance.rig.Pooling.POOL_WITHOUT_AUTO_COMMIT;
import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.retried;
import static dev.txweave.fixture.Scopes.withAmpleTime;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.CommitOutcomeUnknownException;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Pairing;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.conformance.rig.Tap;
import dev.txweave.fixture.Failure;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.SQLTimeoutException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;

/** Databases that cannot be run here, played by H2 as their drivers' code and their manuals describe them. */
class ModelledDatabasesTest {

    @On(H2)
    void sqlServerIsAskedWhetherTheTransactionHasOutlivedAnError(Rig rig) throws Exception {
        SqlServer server = new SqlServer();
        rig.tap(server);
        required(() -> {
            swallow(() -> rig.query("SELECT 1 FROM nowhere"));
            swallow(() -> rig.query("SELECT 1 FROM nowhere"));
            rig.insert("A");
            swallow(() -> nested(() -> rig.insert("A")));
            swallow(() -> rig.insert("A"));
        });
        // A failed conversion, a snapshot conflict, and a duplicate under XACT_ABORT.
        for (SQLException error : List.of(
                new SQLException("", "S0001", 245),
                new SQLException("", "S0002", 3960),
                new SQLException("", "23000", 2627))) {
            Throwable told = thrown(
                    UnexpectedRollbackException.class,
                    () -> required(() -> {
                        rig.insert("X");
                        server.atNextStatement = error;
                        swallow(() -> rig.increment(1));
                        assertRefused("25000", () -> rig.insert("Y"));
                    }));
            assertThat(told).hasCauseReference(error);
        }
        assertThat(rig.rows()).containsExactly("A");
    }

    @On(H2)
    void anAbortInResultsThatSqlServersDriverWouldDropIsFound(Rig rig) throws Exception {
        SqlServer server = new SqlServer();
        rig.tap(server);
        thrown(
                UnexpectedRollbackException.class,
                () -> required(() -> {
                    rig.insert("A");
                    try (Statement statement = rig.connection().createStatement()) {
                        statement.execute("UPDATE counter SET n = 1");
                        server.inUnreadResults = new SQLException("", "S0001", 245);
                    }
                }));
        assertThat(rig.rows()).isEmpty();
    }

    /** HikariCP closes a connection at this state, and before version 6 at any timeout. */
    @On(
            value = H2,
            pooling = {POOL, POOL_WITHOUT_AUTO_COMMIT},
            only = {DEFAULT, OLDEST})
    void aConnectionThatThePoolHasClosedOnOracleIsAnUnknownOutcome(Rig rig) throws Exception {
        SQLException timeout =
                new SQLTimeoutException("ORA-01013", Pairing.CURRENT == OLDEST ? "72000" : "0A000", 1013);
        for (String product : List.of("Oracle", "Unheard-of")) {
            for (boolean swallows : new boolean[] {false, true}) {
                List<String> heard = new ArrayList<>();
                rig.tap(playing(product, Tap.failing("executeQuery.*", timeout)));
                Throwable told = thrown(
                        CommitOutcomeUnknownException.class,
                        () -> withAmpleTime(() -> {
                            listen(heard);
                            rig.insert("A");
                            swallow(() -> rig.query("SELECT 1"));
                            if (!swallows) {
                                throw new Failure();
                            }
                        }));
                assertThat(told).hasCauseReference(timeout).hasMessageContaining("may commit at a close");
                assertThat(told.getSuppressed())
                        .singleElement()
                        .isInstanceOf(swallows ? UnexpectedRollbackException.class : Failure.class);
                assertThat(heard).containsExactly("UNKNOWN");
            }
        }
    }

    @On(H2)
    void onOracleAConnectionWhoseRollbackFailsIsAbortedBeforeItIsClosed(Rig rig) throws Exception {
        AtomicBoolean aborted = new AtomicBoolean();
        rig.tap(playing("Oracle", call -> {
            if (call.target() instanceof Connection driver) {
                switch (call.name()) {
                    case "rollback" -> throw new SQLException("No rollback", "HY000");
                    case "isWrapperFor" -> {
                        return false;
                    }
                    case "abort" -> {
                        aborted.set(true);
                        driver.close();
                    }
                    case "close" -> {
                        if (!driver.isClosed()) {
                            driver.commit();
                        }
                    }
                    default -> {}
                }
            }
            return call.proceed();
        }));
        rolledBackAfter(() -> rig.insert("A"));
        assertThat(aborted).isTrue();
        assertThat(rig.rows()).isEmpty();
    }

    @On(value = H2, pooling = POOL)
    void conflictsOutsideClass40AreRetriedAtAStatementAndAtTheCommit(Rig rig) throws Exception {
        record Conflict(String product, String state, int code) {}
        for (Conflict conflict : List.of(
                new Conflict("Oracle", "61000", 60),
                new Conflict("Oracle", "72000", 8177),
                new Conflict("Microsoft SQL Server", "S0002", 3960),
                new Conflict("Microsoft SQL Server", "S0001", 41305),
                new Conflict("DB2/LINUXX8664", "57033", -913))) {
            assertRetried(rig, conflict.product(), new SQLException("", conflict.state(), conflict.code()));
        }
        AtomicInteger attempts = new AtomicInteger();
        rig.tap(Tap.failing("executeUpdate.*", new SQLException("Means nothing on H2", "61000", 60)));
        swallow(() -> retried(() -> rig.insert("attempt " + attempts.incrementAndGet())));
        assertThat(attempts).hasValue(1);
    }

    @On(value = MARIADB, pooling = POOL)
    void tiDbsWriteConflictIsRetried(Rig rig) throws Exception {
        assertRetried(rig, "MySQL", new SQLException("Write conflict", "HY000", 9007));
    }

    private static void assertRetried(Rig rig, String product, SQLException conflict) throws Exception {
        for (String call : List.of("executeUpdate.*", "commit\\(\\)")) {
            AtomicInteger attempts = new AtomicInteger();
            retried(() -> {
                rig.tap(playing(product, attempts.incrementAndGet() == 1 ? Tap.failing(call, conflict) : Tap.NONE));
                rig.insert("attempt " + attempts);
            });
            assertThat(rig.rows()).as("%s at %s", conflict.getErrorCode(), call).containsExactly("attempt 2");
            rig.schema.execute("DELETE FROM item");
        }
    }

    private static Tap playing(String product, Tap next) {
        return call -> call.name().equals("getDatabaseProductName") ? product : next.on(call);
    }

    /** With implicit transactions, any statement or savepoint begins one. An error here rolls it all back. */
    private static final class SqlServer implements Tap {
        SQLException atNextStatement;
        SQLException inUnreadResults;
        private int openTransactions;

        @Override
        public Object on(Call call) throws Throwable {
            String text = call.toString();
            if (text.equals("getDatabaseProductName()")) {
                return "Microsoft SQL Server";
            } else if (text.equals("executeQuery(SELECT @@TRANCOUNT)")) {
                return ((Statement) call.target()).executeQuery("SELECT " + openTransactions);
            } else if (text.startsWith("releaseSavepoint")) {
                throw new SQLFeatureNotSupportedException();
            } else if (text.startsWith("execute") && atNextStatement != null) {
                SQLException error = atNextStatement;
                atNextStatement = null;
                throw abort(call, error);
            } else if (text.matches("(getMoreResults|close)\\(\\)") && inUnreadResults != null) {
                SQLException error = abort(call, inUnreadResults);
                inUnreadResults = null;
                if (text.startsWith("getMoreResults")) {
                    throw error;
                }
            }
            Object result = call.proceed();
            if (text.matches("(execute|setSavepoint).*")) {
                openTransactions = 1;
            } else if (text.matches("(commit|rollback)\\(\\)")) {
                openTransactions = 0;
            }
            return result;
        }

        private SQLException abort(Call call, SQLException error) throws SQLException {
            ((Statement) call.target()).getConnection().rollback();
            openTransactions = 0;
            return error;
        }
    }
}
