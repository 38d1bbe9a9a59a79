package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Checks.assertRefused;
import static dev.txweave.conformance.rig.Checks.rolledBackAfter;
import static dev.txweave.conformance.rig.Checks.swallow;
import static dev.txweave.conformance.rig.Checks.thrown;
import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Pairing.C3P0;
import static dev.txweave.fixture.Scopes.required;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.TransactionSystemException;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.conformance.rig.Tap;
import dev.txweave.fixture.Scopes.Work;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicReference;

/** What closing a connection, a statement or a result set does inside a transaction. */
class ClosingTest {

    @On(H2)
    void aConnectionClosesItsOwnStatementsAndTheEndClosesTheRest(Rig rig) throws Exception {
        List<Statement> ofDriver = statementsOfDriver(rig);
        required(() -> {
            Connection first = rig.connection();
            Connection second = rig.connection();
            second.createStatement();
            first.createStatement();
            Statement middle = first.prepareStatement("SELECT 1");
            second.prepareCall("SELECT 1");
            first.createStatement();
            Statement last = first.createStatement();
            middle.close();
            middle.close();
            last.close();
            assertThat(ofDriver).map(Statement::isClosed).containsExactly(false, false, true, false, false, true);
            first.close();
            first.close();
            assertThat(ofDriver).map(Statement::isClosed).containsExactly(false, true, true, false, true, true);
            assertThat(first.isClosed()).isTrue();
            assertThat(first.isValid(0)).isFalse();
            assertThat(second.isClosed()).isFalse();
            assertThat(second.isValid(0)).isTrue();
            rig.tap(call -> {
                if (call.name().equals("commit")) {
                    assertThat(ofDriver).map(Statement::isClosed).containsOnly(true);
                }
                return call.proceed();
            });
        });
    }

    @On(H2)
    void aClosedConnectionAndAllThatItGaveOutRefuseEveryUse(Rig rig) throws Exception {
        required(() -> {
            rig.insert("A");
            Connection connection = rig.connection();
            Savepoint savepoint = connection.setSavepoint();
            Statement statement = connection.createStatement();
            PreparedStatement insert = connection.prepareStatement("INSERT INTO item VALUES ('X')");
            ResultSet rows = statement.executeQuery("SELECT id FROM counter");
            connection.close();
            for (Work use : List.<Work>of(
                    connection::rollback,
                    connection::getAutoCommit,
                    connection::isReadOnly,
                    connection::getTransactionIsolation,
                    connection::setSavepoint,
                    connection::beginRequest,
                    connection::endRequest,
                    () -> connection.setAutoCommit(false),
                    () -> connection.setSavepoint("late"),
                    () -> connection.releaseSavepoint(savepoint),
                    () -> connection.rollback(savepoint),
                    () -> connection.setClientInfo("ApplicationName", "late"),
                    () -> connection.setClientInfo(new Properties()),
                    () -> connection.unwrap(org.h2.jdbc.JdbcConnection.class),
                    statement::getConnection,
                    statement::getQueryTimeout,
                    statement::executeBatch,
                    () -> statement.setQueryTimeout(1),
                    () -> statement.addBatch("COMMIT"),
                    () -> statement.execute("DELETE FROM item"),
                    insert::execute,
                    rows::getStatement,
                    rows::deleteRow)) {
                assertRefused("08003", use);
            }
            connection.abort(Runnable::run);
        });
        assertThat(rig.rows()).containsExactly("A");
    }

    @On(H2)
    void statementsAndResultSetsSayWhetherTheyAreClosed(Rig rig) throws Exception {
        AtomicReference<ResultSet> kept = new AtomicReference<>();
        required(() -> {
            Statement statement = rig.connection().createStatement();
            ResultSet rows = statement.executeQuery("SELECT id FROM counter");
            assertThat(rows.isClosed()).isFalse();
            rows.close();
            assertThat(rows.isClosed()).isTrue();
            assertThat(statement.isClosed()).isFalse();
            statement.close();
            assertThat(statement.isClosed()).isTrue();
            kept.set(rig.connection().getMetaData().getSchemas());
            FutureTask<SQLException> elsewhere = new FutureTask<>(() -> swallow(kept.get()::close));
            new Thread(elsewhere).start();
            assertThat(elsewhere.get().getSQLState()).isEqualTo("25000");
            assertThat(kept.get().isClosed()).isFalse();
        });
        assertThat(kept.get().isClosed()).isTrue();
        kept.get().close();
    }

    /** c3p0 keeps such an error to itself. {@link ProofTest} has the real cases, which are found all the same. */
    @On(value = H2, except = C3P0)
    void aConflictThatOnlyClosingRevealsCommitsNothing(Rig rig) throws Exception {
        for (Exception failure : List.of(new SQLException("deadlock", "40001"), new IllegalStateException())) {
            thrown(
                    TransactionSystemException.class,
                    () -> required(() -> {
                        rig.insert("A");
                        rig.connection().createStatement();
                        rig.tap(Tap.failingAfter("close\\(\\)", failure));
                    }));
        }
        thrown(
                UnexpectedRollbackException.class,
                () -> required(() -> {
                    rig.insert("A");
                    ResultSet rows = rig.connection().createStatement().executeQuery("SELECT id FROM counter");
                    rig.tap(Tap.failingAfter("close\\(\\)", new SQLException("deadlock", "40001")));
                    assertRefused("40001", rows::close);
                }));
        assertThat(rig.rows()).isEmpty();
    }

    @On(H2)
    void statementsAreClosedBeforeARollback(Rig rig) throws Exception {
        List<Statement> ofDriver = statementsOfDriver(rig);
        List<Boolean> closed = new ArrayList<>();
        rolledBackAfter(() -> {
            rig.connection().createStatement();
            rig.tap(call -> {
                if (call.name().equals("rollback")) {
                    closed.add(ofDriver.get(0).isClosed());
                }
                return call.proceed();
            });
        });
        assertThat(closed).containsOnly(true);
    }

    private static List<Statement> statementsOfDriver(Rig rig) {
        List<Statement> statements = new ArrayList<>();
        rig.tap(call -> {
            Object result = call.proceed();
            if (call.target() instanceof Connection && result instanceof Statement statement) {
                statements.add(statement);
            }
            return result;
        });
        return statements;
    }
}
