package dev.txweave.conformance;

import static dev.txweave.conformance.HandingBackTest.calls;
import static dev.txweave.conformance.HandingBackTest.failure;
import static dev.txweave.conformance.rig.Checks.assertRefused;
import static dev.txweave.conformance.rig.Checks.thrown;
import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Database.MARIADB;
import static dev.txweave.conformance.rig.Pooling.NO_POOL;
import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.thenFail;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.CannotCreateTransactionException;
import dev.txweave.TransactionSavepoint;
import dev.txweave.TransactionStatus;
import dev.txweave.TransactionSystemException;
import dev.txweave.Transactions;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.conformance.rig.Tap;
import dev.txweave.fixture.Failure;
import java.sql.SQLException;
import java.util.List;

/** Savepoints that wait for the first statement, and savepoints at which the driver fails. */
class SavepointEdgesTest {

    @On(
            value = {H2, MARIADB},
            pooling = NO_POOL)
    void onlySavepointsThatAreStillOpenAreMadeAtTheFirstStatement(Rig rig) throws Exception {
        required(rig::connection);
        List<String> calls = calls(rig, "(setSavepoint|releaseSavepoint|execute\\((RELEASE )?SAVEPOINT).*", Tap.NONE);
        required(() -> {
            nested(() -> {});
            rig.insert("A");
        });
        assertThat(calls).isEmpty();
        required(() -> {
            TransactionStatus status = Transactions.current();
            TransactionSavepoint first = status.createSavepoint();
            status.createSavepoint();
            status.rollbackToSavepoint(first);
            rig.insert("B");
            status.releaseSavepoint(first);
        });
        assertThat(calls).hasSize(2);
        assertThat(rig.rows()).containsExactly("A", "B");
    }

    @On(value = H2, pooling = NO_POOL)
    void aWaitingSavepointThatCannotBeMadeEndsTheTransaction(Rig rig) throws Exception {
        required(rig::connection);
        rig.tap(Tap.failing("setSavepoint.*", failure("HY000")));
        thrown(
                UnexpectedRollbackException.class,
                () -> required(() -> {
                    thrown(CannotCreateTransactionException.class, () -> nested(() -> rig.insert("A")));
                    assertRefused("25000", () -> rig.insert("B"));
                }));
        assertThat(rig.rows()).isEmpty();
    }

    @On(value = H2, pooling = NO_POOL)
    void aConflictAtAnyStepOfASavepointEndsTheTransaction(Rig rig) throws Exception {
        for (String step : List.of("setSavepoint.*", "rollback\\(Savepoint.*", "releaseSavepoint.*")) {
            rig.tap(Tap.failing(step, failure("40001")));
            thrown(
                    UnexpectedRollbackException.class,
                    () -> required(() -> {
                        rig.insert("A");
                        thrown(RuntimeException.class, () -> nested(thenFail(() -> {})));
                        assertRefused("25000", () -> rig.insert("B"));
                    }));
        }
        assertThat(rig.rows()).isEmpty();
    }

    @On(value = H2, pooling = NO_POOL)
    void aFailedReleaseMattersOnlyIfTheWorkWasToBeKept(Rig rig) throws Exception {
        rig.tap(Tap.failing("releaseSavepoint.*", failure("HY000")));
        required(() -> {
            rig.insert("A");
            thrown(Failure.class, () -> nested(thenFail(() -> rig.insert("X"))));
        });
        thrown(TransactionSystemException.class, () -> required(() -> nested(() -> rig.insert("Y"))));
        assertThat(rig.rows()).containsExactly("A");
    }

    @On(value = H2, pooling = NO_POOL)
    void everyWayOfSayingThatReleaseIsUnsupportedIsUnderstood(Rig rig) throws Exception {
        for (SQLException refusal :
                List.of(failure("0A000"), new SQLException("Not supported"), new SQLException("Unsupported"))) {
            rig.reopen();
            rig.tap(Tap.failing("releaseSavepoint.*", refusal));
            required(() -> nested(() -> rig.increment(1)));
        }
        assertThat(rig.schema.query("SELECT n FROM counter WHERE id = 1")).containsExactly("3");
    }
}
