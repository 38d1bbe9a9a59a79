package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Checks.assertRefused;
import static dev.txweave.conformance.rig.Checks.rolledBackAfter;
import static dev.txweave.conformance.rig.Checks.swallow;
import static dev.txweave.conformance.rig.Checks.thrown;
import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Database.MARIADB;
import static dev.txweave.conformance.rig.Database.POSTGRESQL;
import static dev.txweave.conformance.rig.Database.SQLITE;
import static dev.txweave.conformance.rig.Pairing.C3P0;
import static dev.txweave.conformance.rig.Pairing.MYSQL;
import static dev.txweave.conformance.rig.Pairing.OLDEST;
import static dev.txweave.conformance.rig.Pairing.PGBOUNCER;
import static dev.txweave.conformance.rig.Pooling.NO_POOL;
import static dev.txweave.conformance.rig.Pooling.POOL;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.txweave.CommitOutcomeUnknownException;
import dev.txweave.TransactionException;
import dev.txweave.TransactionSystemException;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Pairing;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.conformance.rig.Rival;
import dev.txweave.conformance.rig.Tap;
import dev.txweave.conformance.rig.Warnings;
import dev.txweave.fixture.Scopes.Work;
import java.io.StringReader;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.postgresql.PGConnection;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;

/** That a pool or a driver has returned, or thrown, is not taken for proof. */
class ProofTest {

    /** The server acts on the cancel when it next logs, which is after the commit record is written. */
    @On(value = POSTGRESQL, pooling = POOL, except = PGBOUNCER)
    void aCancelThatArrivesDuringTheCommitIsAnUnknownOutcome(Rig rig) throws Exception {
        rig.reopen("options=-c commit_delay=100000 -c commit_siblings=0 -c log_min_duration_statement=10");
        for (int attempt = 0; ; attempt++) {
            assertThat(attempt).as("attempts to hit the commit").isLessThan(200);
            AtomicBoolean over = new AtomicBoolean();
            AtomicReference<FutureTask<Void>> canceller = new AtomicReference<>();
            Throwable told = catchThrowable(() -> required(() -> {
                rig.insert("A");
                canceller.set(cancelTheCommit(rig, rig.sessionId(), over));
            }));
            over.set(true);
            canceller.get().get();
            if (told != null && !rig.rows().isEmpty()) {
                assertThat(told).isInstanceOf(CommitOutcomeUnknownException.class);
                return;
            }
            rig.schema.execute("DELETE FROM item");
        }
    }

    private static FutureTask<Void> cancelTheCommit(Rig rig, long session, AtomicBoolean over) {
        String cancel = "SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE query = 'COMMIT'"
                + " AND state = 'active' AND now() > query_start + interval '30 ms' AND pid = " + session;
        FutureTask<Void> task = new FutureTask<>(() -> {
            while (!over.get() && rig.schema.query(cancel).isEmpty()) {
                Thread.sleep(2);
            }
            return null;
        });
        new Thread(task).start();
        return task;
    }

    @On(value = POSTGRESQL, pooling = NO_POOL)
    void onlyErrorsThatPrecedeTheCommitRecordProveARollback(Rig rig) throws Exception {
        for (String state : List.of("57014", "XXA00", "XX000", "53200", "55P03", "58030", "U0001")) {
            rig.tap(Tap.failingAfter("commit\\(\\)", new PSQLException(new ServerErrorMessage("C" + state + "\0"))));
            thrown(CommitOutcomeUnknownException.class, () -> required(() -> rig.insert(state)));
            assertThat(rig.rows()).contains(state);
        }
    }

    @On(POSTGRESQL)
    void anErrorOfAnyClassInADeferredTriggerProvesARollback(Rig rig) throws Exception {
        rig.schema.execute("CREATE FUNCTION veto() RETURNS trigger LANGUAGE plpgsql"
                + " AS $$BEGIN RAISE 'veto' USING ERRCODE = NEW.id; END$$");
        rig.schema.execute("CREATE CONSTRAINT TRIGGER veto AFTER INSERT ON item INITIALLY DEFERRED"
                + " FOR EACH ROW EXECUTE FUNCTION veto()");
        for (String state : List.of("U0001", "57014", "22012")) {
            thrown(TransactionSystemException.class, () -> required(() -> rig.insert(state)));
        }
        assertThat(rig.rows()).isEmpty();
    }

    /** The driver's own COMMIT is prepared on one server connection, and the next transaction gets another. */
    @On(value = POSTGRESQL, pooling = POOL, only = PGBOUNCER, connections = 3)
    void behindAPoolerThatForgetsPreparedStatementsEveryEndingIsTheOneMeant(Rig rig) throws Exception {
        for (String autosave : List.of("conservative", "always", "never")) {
            rig.reopenAt(rig.schema.url().replace("prepareThreshold=0", "autosave=" + autosave));
            required(() -> {
                rig.increment(1);
                requiresNew(() -> {
                    rig.increment(2);
                    requiresNew(() -> rig.increment(3));
                });
            });
            for (int i = 0; i < 20; i++) {
                String id = "'" + i + "'";
                required(() -> rig.execute("INSERT INTO item VALUES (" + id + ")"));
                assertThat(rolledBackAfter(() -> rig.execute("DELETE FROM item")))
                        .hasNoSuppressedExceptions();
            }
            assertThat(rig.rows()).hasSize(20);
            rig.schema.execute("DELETE FROM item");
        }
    }

    @On(POSTGRESQL)
    void aCommitThatTheServerHasForgottenIsNotSentIntoAnAbortedTransaction(Rig rig) throws Exception {
        rig.reopen("autosave=conservative");
        required(() -> rig.insert("A"));
        required(() -> {
            rig.insert("B");
            rig.execute("DO $$BEGIN EXECUTE 'DEALLOCATE ALL'; END$$");
        });
        assertThat(rig.rows()).containsExactly("A", "B");
    }

    /** Druid skips a rollback if none of its statements ran. */
    @On({H2, POSTGRESQL, MARIADB, SQLITE})
    void workThatThePoolNeverSawIsRolledBack(Rig rig) throws Exception {
        Class<? extends Connection> driver = rig.driverClass();
        rolledBackAfter(
                () -> rig.connection().unwrap(driver).createStatement().execute("INSERT INTO item VALUES ('A')"));
        if (rig.database == POSTGRESQL) {
            rolledBackAfter(() -> rig.connection()
                    .unwrap(PGConnection.class)
                    .getCopyAPI()
                    .copyIn("COPY item FROM STDIN", new StringReader("B\n")));
        }
        assertThat(rig.rows()).isEmpty();
    }

    @On({POSTGRESQL, MARIADB})
    void anEndingThatAWrapperSkipsStillHappens(Rig rig) throws Exception {
        rig.tap(call -> call.toString().matches("(commit|rollback)\\(\\)") ? null : call.proceed());
        rolledBackAfter(() -> rig.insert("X"));
        required(() -> rig.insert("A"));
        assertThat(rig.rows()).containsExactly("A");
    }

    /** Druid, c3p0 and Connector/J close the result set themselves, and keep its error to themselves. */
    @On(MARIADB)
    void aDeadlockInRowsThatAreUnreadWhenTheStatementClosesCommitsNothing(Rig rig) throws Exception {
        for (boolean readsARow : new boolean[] {true, false}) {
            try (Rival rival = new Rival(rig)) {
                Throwable told = thrown(
                        UnexpectedRollbackException.class,
                        () -> required(() -> {
                            rig.insert("A");
                            rival.layTrap();
                            try (Statement stream = rig.connection().createStatement()) {
                                stream.setFetchSize(rig.streamingFetchSize());
                                stream.execute("SELECT id FROM counter WHERE id IN (1, 2) FOR UPDATE");
                                assertThat(!readsARow || stream.getResultSet().next())
                                        .isTrue();
                            }
                            assertRefused("25000", () -> rig.insert("B"));
                        }));
                assertThat(told).cause().hasMessageContaining("Deadlock");
            }
        }
        assertThat(rig.rows()).isEmpty();
    }

    /** MariaDB's driver, from version 3, cannot go on after such an error. */
    @On(MARIADB)
    void aHarmlessErrorInALaterResultOfAStreamIsNeverLost(Rig rig) throws Exception {
        rig.schema.execute("CREATE PROCEDURE p() BEGIN SELECT id FROM counter; INSERT INTO item VALUES ('A'); END");
        Work call = () -> {
            try (Statement stream = rig.connection().createStatement()) {
                stream.setFetchSize(rig.streamingFetchSize());
                stream.execute("CALL p()");
            }
        };
        if (rig.usesConnectorJ() || Pairing.CURRENT == OLDEST) {
            required(() -> {
                rig.insert("A");
                assertRefused("23000", call);
            });
            assertThat(rig.rows()).containsExactly("A");
        } else {
            Throwable told = thrown(
                    UnexpectedRollbackException.class,
                    () -> required(() -> {
                        rig.insert("A");
                        call.run();
                    }));
            assertThat(told).cause().hasMessageContaining("Duplicate");
            assertThat(rig.rows()).isEmpty();
        }
    }

    @On(
            value = MARIADB,
            only = {MYSQL, C3P0})
    void aDeadlockInResultsThatConnectorJThrowsAwayCommitsNothing(Rig rig) throws Exception {
        rig.schema.execute("CREATE PROCEDURE p() BEGIN SELECT 1; SELECT 2; UPDATE counter SET n = 1 WHERE id = 2; END");
        try (Rival rival = new Rival(rig)) {
            thrown(
                    TransactionException.class,
                    () -> required(() -> {
                        rig.insert("A");
                        rival.layTrap();
                        Statement stream = rig.connection().createStatement();
                        stream.setFetchSize(Integer.MIN_VALUE);
                        catchThrowable(() -> stream.executeQuery("CALL p()").close());
                        catchThrowable(stream::close);
                        catchThrowable(() -> rig.insert("B"));
                    }));
        }
        assertThat(rig.rows()).isEmpty();
    }

    @On(
            value = MARIADB,
            only = {MYSQL, C3P0})
    void aStreamedCallThatCommitsIsNotCalledARollback(Rig rig) throws Exception {
        rig.schema.execute("CREATE PROCEDURE p() BEGIN COMMIT; SELECT 1; END");
        thrown(
                CommitOutcomeUnknownException.class,
                () -> required(() -> {
                    rig.insert("A");
                    try (Statement stream = rig.connection().createStatement()) {
                        stream.setFetchSize(Integer.MIN_VALUE);
                        stream.execute("CALL p()");
                    }
                }));
        assertThat(rig.rows()).containsExactly("A");
    }

    /** With this option Connector/J skips the ending if it remembers no transaction, and it forgets at these calls. */
    @On(
            value = MARIADB,
            only = {MYSQL, C3P0})
    void anEndingThatConnectorJSkipsStillHappens(Rig rig) throws Exception {
        rig.reopen("useLocalTransactionState=true", "rewriteBatchedStatements=true");
        Class<? extends Connection> driver = rig.driverClass();
        List<Work> forgetting = List.of(
                () -> rig.connection().isValid(1),
                () -> rig.connection().unwrap(driver).isValid(1),
                () -> rig.query("/* ping */ SELECT 1"),
                () -> {
                    Statement batch = rig.connection().createStatement();
                    for (int i = 0; i < 5; i++) {
                        batch.addBatch("UPDATE counter SET n = 1");
                    }
                    batch.executeBatch();
                });
        for (Work forget : forgetting) {
            rolledBackAfter(() -> {
                rig.insert("X");
                forget.run();
            });
            required(() -> {
                rig.insert("A");
                forget.run();
            });
            assertThat(rig.rows()).containsExactly("A");
            rig.schema.execute("DELETE FROM item");
        }
        assertThat(Warnings.take()).isEmpty();
    }

    @On(MARIADB)
    void aDeadlockBehindUnwrapIsFoundAtTheCommit(Rig rig) throws Exception {
        Class<? extends Connection> driver = rig.driverClass();
        try (Rival rival = new Rival(rig)) {
            thrown(
                    TransactionSystemException.class,
                    () -> required(() -> {
                        rig.insert("A");
                        rival.layTrap();
                        Statement unguarded = rig.connection().unwrap(driver).createStatement();
                        swallow(() -> unguarded.execute("UPDATE counter SET n = 1 WHERE id = 2"));
                    }));
        }
        assertThat(rig.rows()).isEmpty();
    }

    @On
    void aPingThatFailsEndsTheTransaction(Rig rig) throws Exception {
        thrown(
                UnexpectedRollbackException.class,
                () -> required(() -> {
                    rig.insert("A");
                    assertThat(rig.connection().isValid(5)).isTrue();
                    rig.tap(call -> call.name().equals("isValid") ? false : call.proceed());
                    assertThat(rig.connection().isValid(5)).isFalse();
                    rig.tap(Tap.NONE);
                    assertRefused("25000", () -> rig.insert("B"));
                }));
        assertThat(rig.rows()).isEmpty();
    }

    @On(value = MARIADB)
    void aChainedTransactionIsNoProofThatTheCommitFailed(Rig rig) throws Exception {
        rig.reopen("sessionVariables=completion_type=CHAIN");
        rig.tap(Tap.failingAfter("commit\\(\\)", new SQLException("After the commit", "HY000")));
        thrown(CommitOutcomeUnknownException.class, () -> required(() -> rig.insert("A")));
        assertThat(rig.rows()).containsExactly("A");
    }
}
