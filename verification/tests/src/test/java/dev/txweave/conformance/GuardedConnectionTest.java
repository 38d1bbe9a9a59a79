package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Checks.assertRefused;
import static dev.txweave.conformance.rig.Checks.rolledBackAfter;
import static dev.txweave.conformance.rig.Checks.thrown;
import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Database.MARIADB;
import static dev.txweave.conformance.rig.Database.POSTGRESQL;
import static dev.txweave.conformance.rig.Database.SQLITE;
import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.notSupported;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static dev.txweave.fixture.Scopes.serializable;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.txweave.Transactions;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.fixture.Scopes.Work;
import java.sql.Array;
import java.sql.CallableStatement;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.Statement;
import java.sql.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicReference;
import org.postgresql.jdbc.PgArray;

/** The connection that the code gets cannot end its transaction, or be used outside it, by any route. */
class GuardedConnectionTest {

    @On
    void everyRouteLeadsBackToTheGuard(Rig rig) throws Exception {
        rolledBackAfter(() -> {
            rig.insert("A");
            Connection connection = rig.connection();
            Statement statement = connection.createStatement();
            PreparedStatement prepared = connection.prepareStatement("SELECT id FROM item");
            PreparedStatement keyed =
                    connection.prepareStatement("INSERT INTO item VALUES ('K')", Statement.RETURN_GENERATED_KEYS);
            keyed.executeUpdate();
            statement.execute("SELECT id FROM item");
            assertThat(List.of(
                            connection.unwrap(Connection.class),
                            connection.getMetaData().getConnection(),
                            statement.getConnection(),
                            statement.unwrap(Statement.class).getConnection(),
                            statement.getResultSet().getStatement().getConnection(),
                            prepared.executeQuery()
                                    .unwrap(ResultSet.class)
                                    .getStatement()
                                    .getConnection(),
                            keyed.getGeneratedKeys().getStatement().getConnection()))
                    .allSatisfy(found -> assertThat(found).isSameAs(connection));
            try (ResultSet tables = connection.getMetaData().getTables(null, null, "none", null)) {
                assertThat(tables.getStatement()).isNull();
            }
        });
        assertThat(rig.rows()).isEmpty();
    }

    @On(POSTGRESQL)
    void cursorsLeadBackToTheGuardAndArraysAreTheDriversOwn(Rig rig) throws Exception {
        rig.schema.execute("CREATE FUNCTION all_counters() RETURNS refcursor LANGUAGE plpgsql AS"
                + " $$DECLARE c refcursor; BEGIN OPEN c FOR SELECT id FROM counter; RETURN c; END$$");
        AtomicReference<Array> kept = new AtomicReference<>();
        required(() -> {
            Connection connection = rig.connection();
            PreparedStatement query = connection.prepareStatement("SELECT ?, all_counters()");
            query.setArray(1, connection.createArrayOf("int4", new Integer[] {1, 2}));
            ResultSet row = query.executeQuery();
            row.next();
            kept.set(row.getArray(1));
            assertThat(List.of(kept.get(), row.getObject(1), row.getObject(1, Array.class)))
                    .hasOnlyElementsOfType(PgArray.class);
            assertThat(((ResultSet) row.getObject(2)).getStatement().getConnection())
                    .isSameAs(connection);
            CallableStatement call = connection.prepareCall("{? = call all_counters()}");
            call.registerOutParameter(1, Types.REF_CURSOR);
            call.execute();
            assertThat(call.getObject(1, ResultSet.class).getStatement().getConnection())
                    .isSameAs(connection);
        });
        assertThat((Integer[]) kept.get().getArray()).containsExactly(1, 2);
    }

    @On({H2, POSTGRESQL, MARIADB, SQLITE})
    void theDriversOwnTypesCanBeUnwrapped(Rig rig) throws Exception {
        Class<?> own = rig.driverClass();
        required(() -> {
            assertThat(rig.connection().isWrapperFor(own)).isTrue();
            ((Connection) rig.connection().unwrap(own)).createStatement().execute("INSERT INTO item VALUES ('A')");
            assertThat(rig.rows()).isEmpty();
        });
        assertThat(rig.rows()).containsExactly("A");
    }

    @On
    void nothingThatTheCodeCallsCommits(Rig rig) throws Exception {
        rolledBackAfter(() -> {
            rig.insert("A");
            Connection connection = rig.connection();
            assertThat(connection.getAutoCommit()).isFalse();
            assertRefused("2D000", connection::commit);
            assertRefused("2D000", () -> connection.setAutoCommit(true));
            for (String sql : List.of("COMMIT", "/* now */ commit work", "SET AUTOCOMMIT = 1", "SELECT 1; COMMIT")) {
                assertRefused("2D000", () -> rig.execute(sql));
                assertRefused("2D000", () -> connection.createStatement().addBatch(sql));
            }
            connection.setAutoCommit(false);
            connection.endRequest();
            connection.getMetaData().getConnection().close();
            assertRefused("08003", connection::createStatement);
            rig.insert("B");
        });
        assertThat(rig.rows()).isEmpty();
    }

    @On
    void aRefusedRollbackStillKeepsTheWorkOut(Rig rig) throws Exception {
        for (Work rollback : List.<Work>of(() -> rig.connection().rollback(), () -> rig.execute("ROLLBACK"))) {
            thrown(
                    UnexpectedRollbackException.class,
                    () -> required(() -> {
                        rig.insert("A");
                        assertRefused("2D000", () -> nested(rollback));
                        assertRefused("25000", () -> rig.insert("B"));
                    }));
        }
        assertThat(rig.rows()).isEmpty();
    }

    @On
    void whatIsKeptBeyondTheEndDoesNothing(Rig rig) throws Exception {
        List<Work> uses = new ArrayList<>();
        AtomicReference<Statement> kept = new AtomicReference<>();
        required(() -> {
            Connection connection = rig.connection();
            PreparedStatement insert = connection.prepareStatement("INSERT INTO item VALUES ('X')");
            ResultSet rows = connection.createStatement().executeQuery("SELECT id FROM counter");
            DatabaseMetaData metaData = connection.getMetaData();
            uses.addAll(List.of(
                    connection::createStatement,
                    connection::commit,
                    insert::execute,
                    rows::next,
                    metaData::getSchemas));
            kept.set(insert);
        });
        required(() -> {
            rig.insert("A");
            uses.forEach(use -> assertRefused("08003", use));
            assertThat(kept.get().isClosed()).isTrue();
            kept.get().cancel();
            kept.get().close();
        });
        assertThat(rig.rows()).containsExactly("A");
    }

    @On
    void anotherThreadIsRefusedAndDoesNoHarm(Rig rig) throws Exception {
        required(() -> {
            Connection connection = rig.connection();
            PreparedStatement insert = connection.prepareStatement("INSERT INTO item VALUES ('A')");
            for (Work use : List.<Work>of(
                    connection::createStatement,
                    connection::rollback,
                    connection::close,
                    insert::execute,
                    insert::close)) {
                assertRefused("25000", () -> onAnotherThread(use));
            }
            insert.execute();
        });
        assertThat(rig.rows()).containsExactly("A");
    }

    @On
    void anotherThreadMayAbortAndThenNothingCommits(Rig rig) throws Exception {
        thrown(
                UnexpectedRollbackException.class,
                () -> required(() -> {
                    rig.insert("A");
                    Connection connection = rig.connection();
                    onAnotherThread(() -> connection.abort(Runnable::run));
                }));
        assertThat(rig.rows()).isEmpty();
    }

    @On(connections = 2)
    void aConnectionRunsNoSqlInAnotherTransactionThanItsOwn(Rig rig) throws Exception {
        try (Connection outside = rig.connection();
                PreparedStatement insert = outside.prepareStatement("INSERT INTO item VALUES ('A')")) {
            required(() -> assertRefused("25000", insert::execute));
            insert.execute();
        }
        required(() -> {
            PreparedStatement insert = rig.connection().prepareStatement("INSERT INTO item VALUES ('B')");
            requiresNew(() -> assertRefused("25000", insert::execute));
            notSupported(() -> assertRefused("25000", insert::execute));
            insert.execute();
        });
        assertThat(rig.rows()).containsExactly("A", "B");
    }

    @On
    void writesOutsideATransactionAndAfterItsCommitAreKept(Rig rig) throws Exception {
        rig.insert("A");
        serializable(() -> {
            rig.insert("B");
            Transactions.current()
                    .afterCommit(() -> assertThat(catchThrowable(() -> {
                                rig.insert("C");
                                required(() -> rig.insert("D"));
                                rolledBackAfter(() -> rig.insert("X"));
                            }))
                            .isNull());
        });
        assertThat(rig.rows()).containsExactly("A", "B", "C", "D");
    }

    private static void onAnotherThread(Work work) throws Exception {
        FutureTask<Void> task = new FutureTask<>(() -> {
            work.run();
            return null;
        });
        new Thread(task).start();
        try {
            task.get();
        } catch (ExecutionException failure) {
            throw (Exception) failure.getCause();
        }
    }
}
