package dev.txweave.jta;

import static dev.txweave.fixture.Scopes.mandatory;
import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.never;
import static dev.txweave.fixture.Scopes.notSupported;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static dev.txweave.fixture.Scopes.supports;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.NestedTransactionNotSupportedException;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionStatus;
import dev.txweave.Transactions;
import dev.txweave.UnexpectedRollbackException;
import jakarta.transaction.HeuristicMixedException;
import jakarta.transaction.RollbackException;
import jakarta.transaction.Status;
import jakarta.transaction.Transaction;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import javax.transaction.xa.XAException;
import org.junit.jupiter.api.Test;

/** Each test plays the container, by beginning and ending transactions on the coordinator itself. */
class ContainerTest extends TwoDatabases {

    @Test
    void scopesJoinAndTheirCallbacksWaitForTheRealCommit() throws Exception {
        coordinator.begin();
        required(() -> {
            assertThat(Transactions.current().isNewTransaction()).isFalse();
            Transactions.current().bindResource("key", "value");
            Transactions.current().beforeCommit(unchecked(() -> mandatory(() -> writeBoth("c"))));
            recordOutcome();
            writeBoth("a");
        });
        mandatory(() ->
                assertThat(Transactions.current().resource("key", String.class)).hasValue("value"));
        writeBoth("b");
        assertThat(events).isEmpty();
        assertBothHold();
        coordinator.commit();
        assertBothHold("a", "b", "c");
        assertThat(events).containsExactly("after commit", TransactionOutcome.COMMITTED);
    }

    @Test
    void theContainersRollbackUndoesAScopeThatReturned() throws Exception {
        beginAndWrite();
        coordinator.rollback();
        assertBothHold();
        assertThat(events).containsExactly(TransactionOutcome.ROLLED_BACK);
    }

    @Test
    void aFailedScopeMarksTheContainersTransaction() throws Exception {
        beginAndWrite();
        assertThatThrownBy(() -> required(() -> {
                    throw new IllegalStateException("declined");
                }))
                .hasMessage("declined");
        assertThat(coordinator.getStatus()).isEqualTo(Status.STATUS_MARKED_ROLLBACK);
        assertThatThrownBy(coordinator::commit).isInstanceOf(RollbackException.class);
        assertBothHold();
        assertThat(events).containsExactly(TransactionOutcome.ROLLED_BACK);
    }

    @Test
    void aBeforeCommitCallbackCanVeto() throws Exception {
        beginAndWrite();
        required(() -> Transactions.current().beforeCommit(() -> {
            throw new IllegalStateException("veto");
        }));
        assertThatThrownBy(coordinator::commit)
                .isInstanceOf(RollbackException.class)
                .hasRootCauseMessage("veto");
        assertBothHold();
    }

    @Test
    void scopesThatStandApartSuspendIt() throws Exception {
        beginAndWrite();
        requiresNew(() -> writeBoth("new"));
        notSupported(() -> writeBoth("none"));
        assertThatThrownBy(() -> never(() -> writeBoth("never"))).isInstanceOf(IllegalTransactionStateException.class);
        assertThatThrownBy(() -> nested(() -> writeBoth("nested")))
                .isInstanceOf(NestedTransactionNotSupportedException.class);
        supports(() -> writeBoth("joined"));
        coordinator.rollback();
        assertBothHold("new", "none");
        assertThat(events).containsExactly(TransactionOutcome.ROLLED_BACK);
    }

    @Test
    void anAfterCommitCallbackRunsWithNoTransactionAndCanBeginOne() throws Exception {
        coordinator.begin();
        required(() -> {
            writeBoth("a");
            Transactions.current().afterCommit(unchecked(() -> {
                events.add(Transactions.isActive());
                events.add(coordinator.getStatus());
                required(() -> writeBoth("b"));
                required(() -> {
                    writeBoth("undone");
                    Transactions.current().setRollbackOnly();
                });
                writeBoth("c");
            }));
        });
        coordinator.commit();
        assertThat(events).containsExactly(false, Status.STATUS_NO_TRANSACTION);
        assertBothHold("a", "b", "c");
    }

    @Test
    void anAfterRollbackCallbackCanBeginATransaction() throws Exception {
        beginAndWrite();
        required(() -> Transactions.current().afterRollback(unchecked(() -> required(() -> writeBoth("audit")))));
        coordinator.rollback();
        assertBothHold("audit");
    }

    @Test
    void theContainersOwnAfterCompletionCanCallATransactionalMethod() throws Exception {
        coordinator.begin();
        coordinator.getTransaction().registerSynchronization(afterCompletion(() -> required(() -> writeBoth("a"))));
        coordinator.commit();
        assertBothHold("a");
    }

    @Test
    void oneThatIsAlreadyRollbackOnlyIsJoinedAndReportsItsRollbackWhenTheScopeEnds() throws Exception {
        coordinator.begin();
        coordinator.setRollbackOnly();
        required(() -> {
            assertThat(Transactions.current().isRollbackOnly()).isTrue();
            assertThatThrownBy(() -> first.write("a")).hasMessageContaining("rollback-only");
            required(this::recordOutcome);
            Transactions.current().afterRollback(unchecked(() -> required(() -> writeBoth("after"))));
            assertThat(events).isEmpty();
        });
        assertThat(events).containsExactly(TransactionOutcome.ROLLED_BACK);
        requiresNew(() -> writeBoth("audit"));
        assertThat(coordinator.getStatus()).isEqualTo(Status.STATUS_MARKED_ROLLBACK);
        coordinator.rollback();
        assertBothHold("after", "audit");
        assertThat(events).hasSize(1);
    }

    @Test
    void aTimeoutBetweenScopesRunsTheCallbacksOnTheReapersThread() throws Exception {
        Thread application = Thread.currentThread();
        CountDownLatch reported = new CountDownLatch(1);
        coordinator.setTransactionTimeout(1);
        beginAndWrite();
        required(() -> {
            TransactionStatus status = Transactions.current();
            status.afterRollback(unchecked(() -> {
                events.add(Thread.currentThread() == application ? "application" : "reaper");
                status.afterCompletion(outcome -> reported.countDown());
                manager.run(TransactionDefinition.DEFAULT, inner -> writeBoth("audit"));
            }));
        });
        awaitReaper(coordinator.getTransaction());
        assertThat(reported.await(20, TimeUnit.SECONDS)).isTrue();
        assertThat(events).containsExactly(TransactionOutcome.ROLLED_BACK, "reaper");
        assertThatThrownBy(() -> supports(() -> first.write("late"))).isInstanceOf(UnexpectedRollbackException.class);
        assertThatThrownBy(coordinator::commit).isInstanceOf(RollbackException.class);
        assertBothHold("audit");
    }

    @Test
    void aTimeoutDuringAScopeKeepsTheCallbacksUntilItEnds() throws Exception {
        coordinator.setTransactionTimeout(1);
        beginAndWrite();
        required(() -> {
            awaitReaper(coordinator.getTransaction());
            assertThat(events).isEmpty();
            assertThat(Transactions.current().isRollbackOnly()).isTrue();
            assertThatThrownBy(() -> first.write("late")).isInstanceOf(UnexpectedRollbackException.class);
            Transactions.current().afterRollback(() -> events.add(Thread.currentThread()));
        });
        assertThat(events).containsExactly(TransactionOutcome.ROLLED_BACK, Thread.currentThread());
        assertThatThrownBy(coordinator::commit).isInstanceOf(RollbackException.class);
        assertBothHold();
    }

    @Test
    void aContainerThatIsCalledFromAScopeCanRunATransactionOfItsOwn() throws Exception {
        required(() -> {
            writeBoth("outer");
            Transaction outer = coordinator.suspend();
            assertThatThrownBy(() -> mandatory(() -> writeBoth("none")))
                    .isInstanceOf(IllegalTransactionStateException.class);
            beginAndWrite();
            coordinator.commit();
            assertThat(events).containsExactly("after commit", TransactionOutcome.COMMITTED);
            coordinator.resume(outer);
            mandatory(() -> writeBoth("resumed"));
            Transactions.current().setRollbackOnly();
        });
        assertBothHold("a");
    }

    @Test
    void aMixedOutcomeIsUnknownToTheCallbacks() throws Exception {
        FaultyH2.before(second.url, "commit", FaultyH2.rollingBack(XAException.XA_HEURRB, null));
        beginAndWrite();
        assertThatThrownBy(coordinator::commit).isInstanceOf(HeuristicMixedException.class);
        assertThat(events).containsExactly(TransactionOutcome.UNKNOWN);
    }

    private void beginAndWrite() throws Exception {
        coordinator.begin();
        coordinator.setTransactionTimeout(0);
        required(() -> {
            recordOutcome();
            writeBoth("a");
        });
    }
}
