package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Checks.assertRefused;
import static dev.txweave.conformance.rig.Checks.rolledBackAfter;
import static dev.txweave.conformance.rig.Checks.swallow;
import static dev.txweave.conformance.rig.Checks.thrown;
import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Database.HSQLDB;
import static dev.txweave.conformance.rig.Pairing.DRUID;
import static dev.txweave.conformance.rig.Pooling.NO_POOL;
import static dev.txweave.conformance.rig.Pooling.POOL;
import static dev.txweave.fixture.Scopes.notSupported;
import static dev.txweave.fixture.Scopes.readOnly;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.withAmpleTime;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.UnexpectedRollbackException;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Rig;
import java.sql.Array;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;

/** The guard passes on what is allowed, and refuses the less usual ways to write as it does the usual ones. */
class PassingThroughTest {

    @On(H2)
    void aRowIsChangedThroughAResultSetOnlyWhereAStatementCouldChangeIt(Rig rig) throws Exception {
        readOnly(() -> assertRefused("25006", firstCounter(rig)::deleteRow));
        required(() -> {
            ResultSet row = firstCounter(rig);
            notSupported(() -> assertRefused("25000", row::deleteRow));
            row.deleteRow();
        });
        assertThat(rig.schema.query("SELECT id FROM counter ORDER BY id")).containsExactly("2", "3");
    }

    @On(H2)
    void aBatchIsRefusedAsItsWeightiestStatementWouldBe(Rig rig) throws Exception {
        readOnly(() -> {
            Statement batch = rig.connection().createStatement();
            batch.addBatch("INSERT INTO item VALUES ('A')");
            batch.addBatch("SELECT 1");
            assertRefused("25006", batch::executeBatch);
            batch.addBatch("SET @n = 1");
            assertRefused("25006", batch::executeBatch);

            batch.clearBatch();
            batch.addBatch("SET @n = 1");
            assertThat(batch.executeBatch()).hasSize(1);
        });
        assertThat(rig.rows()).isEmpty();
    }

    @On(H2)
    void savepointsAreRefusedWhileTheTransactionIsSuspended(Rig rig) throws Exception {
        required(() -> {
            Connection connection = rig.connection();
            Savepoint savepoint = connection.setSavepoint("mine");
            assertThat(savepoint.getSavepointName()).isEqualTo("mine");
            notSupported(() -> {
                assertRefused("25000", connection::setSavepoint);
                assertRefused("25000", () -> connection.setSavepoint("other"));
                assertRefused("25000", () -> connection.releaseSavepoint(savepoint));
            });
        });
    }

    @On({H2, HSQLDB})
    void aRollbackToASavepointThatDidNotHappenCommitsNothing(Rig rig) throws Exception {
        thrown(
                UnexpectedRollbackException.class,
                () -> required(() -> {
                    Connection connection = rig.connection();
                    Savepoint savepoint = connection.setSavepoint();
                    rig.insert("A");
                    notSupported(() -> assertRefused("25000", () -> connection.rollback(savepoint)));
                }));
        assertThat(rig.rows()).isEmpty();
    }

    @On(HSQLDB)
    void aReleasedSavepointIsGone(Rig rig) throws Exception {
        rolledBackAfter(() -> {
            Connection connection = rig.connection();
            Savepoint savepoint = connection.setSavepoint();
            connection.releaseSavepoint(savepoint);
            swallow(() -> connection.rollback(savepoint));
        });
    }

    /** Druid shows no driver in {@code toString}. */
    @On(value = H2, pooling = POOL, except = DRUID)
    void theDriverAnswersWhatTheGuardHasNoSayIn(Rig rig) throws Exception {
        rig.schema.execute("SET MODE DB2");
        required(() -> {
            Connection connection = rig.connection();
            Connection driver = connection.unwrap(org.h2.jdbc.JdbcConnection.class);
            connection.setClientInfo("ApplicationName", "bank");
            assertThat(driver.getClientInfo("ApplicationName")).isEqualTo("bank");
            connection.setClientInfo(new Properties());
            assertThat(driver.getClientInfo("ApplicationName")).isNull();
            DatabaseMetaData metaData = connection.getMetaData();
            assertThat(metaData.getDriverMajorVersion())
                    .isEqualTo(driver.getMetaData().getDriverMajorVersion());
            assertThat(metaData.getDriverMinorVersion())
                    .isEqualTo(driver.getMetaData().getDriverMinorVersion());
            assertThat(metaData.isWrapperFor(org.h2.jdbc.JdbcDatabaseMetaData.class))
                    .isTrue();
            assertThat(connection.isWrapperFor(connection.getClass())).isTrue();
            assertThat(connection.isWrapperFor(String.class)).isFalse();
            assertThat(connection.toString()).contains(driver.toString());
            Statement statement = connection.createStatement();
            assertThat(statement.isWrapperFor(org.h2.jdbc.JdbcStatement.class)).isTrue();
            assertThat(statement.executeQuery("SELECT 1").isWrapperFor(org.h2.jdbc.JdbcResultSet.class))
                    .isTrue();
        });
    }

    @On(H2)
    void valuesComeAsTheyAreAndArraysGoBackAsTheDriverMadeThem(Rig rig) throws Exception {
        required(() -> {
            Connection connection = rig.connection();
            Array array = connection.createArrayOf("INTEGER", new Integer[] {1, 2});
            List<Object> sent = new ArrayList<>();
            rig.tap(call -> {
                if (call.name().matches("setArray|setObject")) {
                    sent.add(call.arguments()[1]);
                }
                return call.proceed();
            });
            PreparedStatement query = connection.prepareStatement("SELECT ?, ?, CAST(? AS VARCHAR), TRUE, 7");
            query.setArray(1, array);
            query.setObject(2, array);
            query.setObject(3, "text");
            assertThat(sent).hasSize(3).hasOnlyElementsOfTypes(org.h2.jdbc.JdbcArray.class, String.class);
            ResultSet row = query.executeQuery();
            row.next();
            assertThat(List.of(row.getObject(3), row.getObject(4), row.getObject(5)))
                    .containsExactly("text", true, 7);
            assertThat(row.getObject(1, Array.class).getArray()).isEqualTo(new Object[] {1, 2});
            assertThat(array.toString()).contains("1, 2");
        });
    }

    @On({H2, HSQLDB})
    void aStatementReportsTheTimeoutThatItWillRunWith(Rig rig) throws Exception {
        withAmpleTime(() -> {
            Statement statement = rig.connection().createStatement();
            assertThat(statement.getQueryTimeout()).isBetween(900, 1000);
            statement.setQueryTimeout(5000);
            assertThat(statement.getQueryTimeout()).isBetween(900, 1000);
            statement.setQueryTimeout(70);
            assertThat(statement.getQueryTimeout()).isEqualTo(70);
        });
        required(() -> {
            Statement statement = rig.connection().createStatement();
            assertThat(statement.getQueryTimeout()).isZero();
            statement.setQueryTimeout(70);
            assertThat(statement.getQueryTimeout()).isEqualTo(70);
        });
        try (Connection connection = rig.connection()) {
            assertThat(connection.createStatement().getQueryTimeout()).isZero();
        }
    }

    @On(value = HSQLDB, pooling = NO_POOL)
    void aStatementGoesBackToAStatementCacheWithItsOwnTimeout(Rig rig) throws Exception {
        List<Integer> timeouts = new ArrayList<>();
        rig.tap(call -> {
            if (call.target() instanceof Statement statement && call.name().matches("execute|close")) {
                timeouts.add(statement.getQueryTimeout());
            }
            return call.proceed();
        });
        withAmpleTime(() -> {
            try (Statement statement = rig.connection().createStatement()) {
                statement.setQueryTimeout(5000);
                statement.execute("DELETE FROM item");
            }
        });
        assertThat(timeouts).hasSize(2).endsWith(5000);
        assertThat(timeouts.get(0)).isBetween(900, 1000);
    }

    private static ResultSet firstCounter(Rig rig) throws SQLException {
        ResultSet row = rig.connection()
                .createStatement(ResultSet.TYPE_FORWARD_ONLY, ResultSet.CONCUR_UPDATABLE)
                .executeQuery("SELECT id, n FROM counter WHERE id = 1");
        row.next();
        return row;
    }
}
