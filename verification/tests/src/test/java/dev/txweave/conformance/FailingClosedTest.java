package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Checks.assertRefused;
import static dev.txweave.conformance.rig.Checks.rolledBackAfter;
import static dev.txweave.conformance.rig.Checks.swallow;
import static dev.txweave.conformance.rig.Checks.thrown;
import static dev.txweave.conformance.rig.Database.MARIADB;
import static dev.txweave.conformance.rig.Database.POSTGRESQL;
import static dev.txweave.conformance.rig.Pooling.POOL;
import static dev.txweave.conformance.rig.Pooling.POOL_WITHOUT_AUTO_COMMIT;
import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.readOnly;
import static dev.txweave.fixture.Scopes.required;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.UnexpectedRollbackException;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Pool;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.conformance.rig.Rival;
import dev.txweave.conformance.rig.Tap;
import dev.txweave.conformance.rig.Warnings;
import dev.txweave.fixture.Scopes.Work;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** The server ends or changes the transaction, or is another one than before. Nothing commits alone. */
class FailingClosedTest {

    @On(MARIADB)
    void afterAnErrorThatNoListHasTheServerSaysThatTheTransactionHasEnded(Rig rig) throws Exception {
        rig.schema.execute("CREATE PROCEDURE p() BEGIN ROLLBACK; SIGNAL SQLSTATE 'HY000' SET MYSQL_ERRNO = 1180; END");
        for (Tap wrapper : List.of(Tap.NONE, Tap.failing("unwrap.*|isWrapperFor.*", new SQLException("Hidden")))) {
            rig.tap(wrapper);
            for (Work earlier :
                    List.<Work>of(() -> rig.insert("A"), () -> rig.query("SELECT n FROM counter FOR UPDATE"))) {
                thrown(
                        UnexpectedRollbackException.class,
                        () -> required(() -> {
                            earlier.run();
                            swallow(() -> rig.execute("CALL p()"));
                            assertRefused("25000", () -> rig.insert("B"));
                        }));
            }
            required(() -> {
                rig.increment(1);
                swallow(() -> rig.execute("INSERT INTO counter VALUES (1, 1)"));
            });
        }
        assertThat(rig.rows()).isEmpty();
        assertThat(rig.schema.query("SELECT n FROM counter WHERE id = 1")).containsExactly("2");
    }

    @On(MARIADB)
    void completionTypeChainCarriesNothingIntoTheNextLoan(Rig rig) throws Exception {
        rig.reopen("sessionVariables=completion_type=CHAIN");
        required(() -> rig.insert("A"));
        rig.insert("B");
        rolledBackAfter(() -> rig.insert("X"));
        rig.insert("C");
        readOnly(() -> rig.query("SELECT n FROM counter"));
        required(() -> rig.insert("D"));
        assertThat(rig.rows()).containsExactly("A", "B", "C", "D");
    }

    /** Tomcat's pool does not end what a borrower leaves open. */
    @On(value = MARIADB, pooling = POOL_WITHOUT_AUTO_COMMIT)
    void aTransactionThatTheLastBorrowerLeftOpenDoesNotUndoReadOnly(Rig rig) throws Exception {
        rig.reopenOn(Pool.TOMCAT);
        try (Connection careless = rig.pool().getConnection()) {
            careless.createStatement().execute("SELECT n FROM counter");
        }
        assertRefused("25006", () -> readOnly(() -> rig.insert("A")));
        assertThat(rig.rows()).isEmpty();
    }

    @On(MARIADB)
    void aRoutineCannotRunDdlInAReadOnlyTransaction(Rig rig) throws Exception {
        rig.schema.execute("CREATE PROCEDURE p() TRUNCATE item");
        rig.insert("A");
        for (String propagates : List.of("true", "false")) {
            rig.reopen("readOnlyPropagatesToServer=" + propagates);
            swallow(() -> readOnly(() -> rig.execute("CALL p()")));
            assertThat(rig.rows()).containsExactly("A");
            rig.assertClean();
        }
    }

    @On(MARIADB)
    void afterARoutineHasCommittedThereIsAWarningAndTheRestStillRollsBack(Rig rig) throws Exception {
        rig.schema.execute("CREATE PROCEDURE commits() COMMIT");
        rig.schema.execute("CREATE PROCEDURE turns_on() SET autocommit = 1");
        for (String routine : List.of("commits", "turns_on")) {
            rolledBackAfter(() -> {
                rig.insert("A");
                rig.execute("CALL " + routine + "()");
                swallow(() -> rig.query("SELECT 1 FROM nowhere"));
                rig.insert("B");
            });
            assertThat(rig.rows()).containsExactly("A");
            assertThat(Warnings.take()).singleElement().asString().contains("has committed or rolled back");
            rig.schema.execute("DELETE FROM item");
        }
    }

    @On(
            value = {POSTGRESQL, MARIADB},
            pooling = POOL)
    void eachConnectionIsTreatedAsTheDatabaseThatItLeadsTo(Rig rig) throws Exception {
        String mariaDb = rig.database == POSTGRESQL ? System.getenv("TXWEAVE_MARIADB_URL") : null;
        DelegatingDataSource router =
                new DelegatingDataSource(new DriverManagerDataSource(mariaDb != null ? mariaDb : "jdbc:h2:mem:"));
        rig.use(JdbcTransactionManager.create(router));
        required(() -> nested(() -> rig.query("SELECT 1")));
        router.setTargetDataSource(rig.pool());
        try (Rival rival = new Rival(rig)) {
            thrown(
                    UnexpectedRollbackException.class,
                    () -> required(() -> {
                        rig.insert("A");
                        swallow(rig.database == POSTGRESQL ? () -> rig.insert("A") : rival::deadlock);
                    }));
        }
        assertThat(rig.rows()).isEmpty();
        assertRefused("2D000", () -> required(() -> rig.execute(rig.database == MARIADB ? "# a\nCOMMIT" : "END")));
    }

    @On(pooling = POOL_WITHOUT_AUTO_COMMIT)
    void outsideATransactionARollbackThatComesTooLateSaysSo(Rig rig) throws Exception {
        try (Connection connection = rig.connection();
                Statement statement = connection.createStatement()) {
            statement.executeQuery("SELECT n FROM counter").close();
            connection.rollback();
            statement.execute("INSERT INTO item VALUES ('A')");
            assertThat(swallow(connection::rollback).getMessage()).contains("turned auto-commit on");
            statement.execute("INSERT INTO item VALUES ('B')");
            assertRefused("2D000", () -> statement.execute("ROLLBACK"));
            statement.execute("INSERT INTO item VALUES ('C')");
            connection.commit();
            connection.rollback();

            connection.setAutoCommit(false);
            statement.execute("INSERT INTO item VALUES ('X')");
            connection.rollback();
        }
        assertThat(rig.rows()).containsExactly("A", "B", "C");
    }
}
