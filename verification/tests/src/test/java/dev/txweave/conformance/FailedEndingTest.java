package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Checks.listen;
import static dev.txweave.conformance.rig.Checks.rolledBackAfter;
import static dev.txweave.conformance.rig.Checks.swallow;
import static dev.txweave.conformance.rig.Checks.thrown;
import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Database.MARIADB;
import static dev.txweave.conformance.rig.Database.POSTGRESQL;
import static dev.txweave.conformance.rig.Database.RENAMED_POSTGRESQL;
import static dev.txweave.conformance.rig.Database.SQLITE;
import static dev.txweave.conformance.rig.Pooling.POOL;
import static dev.txweave.conformance.rig.Pooling.POOL_WITHOUT_AUTO_COMMIT;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.retried;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.CommitOutcomeUnknownException;
import dev.txweave.TransactionSystemException;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Relay;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.conformance.rig.Tap;
import dev.txweave.fixture.Failure;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import javax.sql.DataSource;

/** The commit or the rollback fails. Clean-up never commits, and the caller hears only what is certain. */
class FailedEndingTest {
    private static final String COMMIT = "commit\\(\\)";
    private static final String ROLLBACK = "rollback\\(\\)";

    private final List<String> heard = new ArrayList<>();

    @On
    void aRollbackThatKeepsFailingLeavesTheApplicationsExceptionAndNoWork(Rig rig) throws Exception {
        for (String state : List.of("HY000", "40001", "08006")) {
            SQLException failure = new SQLException("No rollback", state);
            rig.tap(Tap.failing(ROLLBACK, failure));
            Failure told = rolledBackAfter(() -> rig.insert("A"));
            assertThat(told.getSuppressed()).hasSize(1);
            assertThat(told.getSuppressed()[0]).hasCauseReference(failure);
            rig.assertClean();
            assertThat(rig.rows()).isEmpty();
        }
    }

    @On(pooling = {POOL, POOL_WITHOUT_AUTO_COMMIT})
    void aConnectionIsDiscardedThroughWrappersAboveThePool(Rig rig) throws Exception {
        DataSource wrapped = Tap.NONE.wrap(DataSource.class, Tap.NONE.wrap(DataSource.class, rig.pool()));
        rig.use(JdbcTransactionManager.create(wrapped));
        rig.tap(Tap.failing(ROLLBACK, new SQLException("No rollback", "HY000")));
        rolledBackAfter(() -> rig.insert("A"));
        rig.assertClean();
        assertThat(rig.rows()).isEmpty();
    }

    @On
    void aCommitThatNeverReachedTheDatabaseIsRolledBack(Rig rig) throws Exception {
        SQLException failure = new SQLException("No commit", "HY000");
        for (String failing : List.of(COMMIT, COMMIT + "|" + ROLLBACK)) {
            rig.tap(Tap.failing(failing, failure));
            // Of an unknown database nobody can ask whether the transaction is still open.
            Class<? extends Throwable> expected =
                    rig.database.isUnknown() ? CommitOutcomeUnknownException.class : TransactionSystemException.class;
            assertThat(thrown(expected, () -> insertA(rig))).hasCauseReference(failure);
            rig.assertClean();
            assertThat(rig.rows()).isEmpty();
        }
        assertThat(heard).containsOnly(rig.database.isUnknown() ? "UNKNOWN" : "ROLLED_BACK");
    }

    @On
    void aConflictAtCommitIsACertainRollback(Rig rig) throws Exception {
        rig.tap(Tap.failing(COMMIT, new SQLException("Conflict", "40001")));
        thrown(TransactionSystemException.class, () -> insertA(rig));
        assertThat(rig.rows()).isEmpty();
        assertThat(heard).containsExactly("ROLLED_BACK");
    }

    @On
    void aCommitThatTookEffectAndThenFailedIsNeverCalledARollback(Rig rig) throws Exception {
        SQLException failure = new SQLException("After the commit", "HY000");
        rig.tap(Tap.failingAfter(COMMIT, failure));
        assertThat(thrown(CommitOutcomeUnknownException.class, () -> insertA(rig)))
                .hasCauseReference(failure);
        assertThat(rig.rows()).containsExactly("A");
        assertThat(heard).containsExactly("UNKNOWN");
    }

    @On
    void aFailureToResetTheConnectionDoesNotHideTheCommit(Rig rig) throws Exception {
        rig.tap(Tap.failing("setAutoCommit\\(true\\)|clearWarnings.*", new SQLException("No reset", "HY000")));
        insertA(rig);
        assertThat(rig.rows()).containsExactly("A");
        assertThat(heard).containsExactly("afterCommit", "COMMITTED");
    }

    @On({POSTGRESQL, SQLITE, RENAMED_POSTGRESQL})
    void aDeferredConstraintRollsBackAndLeavesTheConnectionFit(Rig rig) throws Exception {
        rig.schema.execute("CREATE TABLE part (item VARCHAR(20) REFERENCES item DEFERRABLE INITIALLY DEFERRED)");
        thrown(
                TransactionSystemException.class,
                () -> required(() -> {
                    rig.insert("A");
                    rig.execute("INSERT INTO part VALUES ('missing')");
                }));
        rig.insert("B");
        assertThat(rig.rows()).containsExactly("B");
    }

    @On(POSTGRESQL)
    void anyErrorOfTheServerAtCommitIsACertainRollback(Rig rig) throws Exception {
        rig.schema.execute("CREATE FUNCTION veto() RETURNS trigger LANGUAGE plpgsql AS $$BEGIN RAISE 'veto'; END$$");
        rig.schema.execute("CREATE CONSTRAINT TRIGGER veto AFTER INSERT ON item INITIALLY DEFERRED"
                + " FOR EACH ROW EXECUTE FUNCTION veto()");
        assertThat(thrown(TransactionSystemException.class, () -> insertA(rig))).hasMessageContaining("veto");
        assertThat(rig.rows()).isEmpty();
    }

    @On({POSTGRESQL, MARIADB, RENAMED_POSTGRESQL})
    void aLostReplyToTheCommitIsAnUnknownOutcomeAndIsNotRetried(Rig rig) throws Exception {
        try (Relay relay = new Relay(rig)) {
            rig.reopenAt(relay.url());
            Throwable told = thrown(
                    CommitOutcomeUnknownException.class,
                    () -> retried(() -> {
                        listen(heard);
                        rig.insert("A");
                        relay.loseNextReply();
                    }));
            assertThat(((SQLException) told.getCause()).getSQLState()).startsWith("08");
            assertThat(rig.rows()).containsExactly("A");
            assertThat(heard).containsExactly("UNKNOWN");
            rig.assertClean();
        }
        rig.reopen();
    }

    @On({H2, POSTGRESQL, MARIADB, RENAMED_POSTGRESQL})
    void aSessionKilledJustBeforeTheCommitIsAnUnknownOutcome(Rig rig) throws Exception {
        Throwable told = thrown(
                CommitOutcomeUnknownException.class,
                () -> required(() -> {
                    rig.insert("A");
                    rig.schema.kill(rig.sessionId());
                }));
        assertThat(told).hasCauseInstanceOf(SQLException.class);
        assertThat(rig.rows()).isEmpty();
    }

    @On({H2, POSTGRESQL, MARIADB, RENAMED_POSTGRESQL})
    void aKilledSessionThatAStatementNoticedIsACertainRollback(Rig rig) throws Exception {
        Throwable told = thrown(
                UnexpectedRollbackException.class,
                () -> required(() -> {
                    rig.insert("A");
                    rig.schema.kill(rig.sessionId());
                    swallow(() -> rig.insert("B"));
                }));
        assertThat(told.getSuppressed()).isEmpty();
        assertThat(rig.rows()).isEmpty();
    }

    private void insertA(Rig rig) throws Exception {
        required(() -> {
            listen(heard);
            rig.insert("A");
        });
    }
}
