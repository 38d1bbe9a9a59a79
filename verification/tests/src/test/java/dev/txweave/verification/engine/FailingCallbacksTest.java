package dev.txweave.verification.engine;

import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import ch.qos.logback.classic.Level;
import dev.txweave.AfterCommitException;
import dev.txweave.TransactionSynchronization;
import dev.txweave.TransactionSystemException;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.fixture.Scopes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FailingCallbacksTest extends OnDatabase {

    /** Registers one synchronization that fails in a call, between two that do not. */
    private void failIn(String call) {
        insert("outer");
        current().register(new Recorder("earlier ", 0, calls));
        current().register(new Recorder("failing ", 0, calls).on(call, this::fail));
        current().register(new Recorder("later ", 0, calls));
    }

    @Test
    void beforeCommitRollsBackAndReachesTheCaller() {
        assertThatThrownBy(() -> required(() -> failIn("beforeCommit"))).isSameAs(boom);
        assertThat(calls)
                .contains("later beforeCompletion", "later ROLLED_BACK")
                .doesNotContain("later beforeCommit", "earlier afterCommit");
        assertThat(rows()).isEmpty();
    }

    @Test
    void flushReachesItsCallerAndTheTransactionGoesOn() throws Exception {
        required(() -> {
            failIn("flush");
            assertThatThrownBy(current()::flush).isSameAs(boom);
        });
        assertThat(rows()).containsExactly("outer");
    }

    @Test
    void flushForCommitRollsBackAndReachesTheCaller() {
        assertThatThrownBy(() -> required(() -> {
                    current().register(new Recorder(calls));
                    current().register(new TransactionSynchronization() {
                        @Override
                        public void flushForCommit() {
                            insertAndFail("flushed");
                        }
                    });
                    insert("outer");
                }))
                .isSameAs(boom);
        assertThat(calls).containsExactly("beforeCommit", "beforeCompletion", "ROLLED_BACK");
        assertThat(rows()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"beforeCompletion", "COMMITTED"})
    void completionCallbacksAreLoggedAndStopNothing(String call) throws Exception {
        required(() -> failIn(call));
        assertThat(calls).contains("later " + call);
        assertThat(logged(Level.ERROR)).singleElement().asString().contains("Scopes.required");
        assertThat(rows()).containsExactly("outer");
    }

    @Test
    void afterCommitFailuresArriveAsOneExceptionThatSaysCommitted() {
        Error second = new AssertionError("second");
        assertThatThrownBy(() -> required(() -> {
                    failIn("afterCommit");
                    current().afterCommit(() -> {
                        throw second;
                    });
                }))
                .isInstanceOf(AfterCommitException.class)
                .hasMessageContainingAll("Scopes.required", "is committed")
                .hasCause(boom)
                .hasSuppressedException(second);
        assertThat(calls).contains("later afterCommit", "later COMMITTED");
        assertThat(rows()).containsExactly("outer");
    }

    @Test
    void anInnerTransactionsAfterCommitFailureRollsBackTheOuterThatItLeaves() {
        assertThatThrownBy(() -> required(() -> {
                    insert("outer");
                    requiresNew(() -> {
                        insert("inner");
                        current().afterCommit(this::fail);
                    });
                }))
                .isInstanceOf(AfterCommitException.class)
                .hasMessageContaining("Scopes.requiresNew is committed");
        assertThat(rows()).containsExactly("inner");
    }

    @Test
    void suspendKeepsTheInnerScopeFromRunningAndTheOuterGoesOn() throws Exception {
        required(() -> {
            failIn("suspend");
            assertThatThrownBy(() -> requiresNew(() -> insert("inner"))).isSameAs(boom);
            assertThat(calls).containsExactly("earlier suspend", "failing suspend", "earlier resume");
            insert("after");
        });
        assertThat(rows()).containsExactly("after", "outer");
    }

    @Test
    void resumeDoomsTheOuterAndLeavesTheInnersOutcomeTrue() {
        assertThatThrownBy(() -> required(() -> {
                    failIn("resume");
                    requiresNew(() -> insert("inner"));
                }))
                .isInstanceOf(UnexpectedRollbackException.class)
                .hasCause(boom);
        assertThat(calls).contains("later resume");
        assertThat(rows()).containsExactly("inner");
    }

    @Test
    void resumeOfAScopeWithNoTransactionIsLogged() throws Exception {
        Scopes.supports(() -> {
            failIn("resume");
            required(() -> insert("inner"));
        });
        assertThat(logged(Level.ERROR)).hasSize(1);
        assertThat(rows()).containsExactly("inner", "outer");
    }

    @Test
    void beforeSavepointDoomsTheTransactionWhosePendingWorkItLost() {
        assertThatThrownBy(() -> required(() -> {
                    failIn("beforeSavepoint");
                    assertThatThrownBy(() -> nested(() -> insert("inner"))).isSameAs(boom);
                }))
                .isInstanceOf(UnexpectedRollbackException.class)
                .hasCause(boom);
        assertThat(rows()).isEmpty();
    }

    @Test
    void aDoomThatArisesBeforeASavepointIsNotLiftedByIt() {
        assertThatThrownBy(() -> required(() -> {
                    current()
                            .register(new Recorder(calls)
                                    .on(
                                            "beforeSavepoint",
                                            () -> catchThrowable(() -> required(() -> insertAndFail("half")))));
                    catchThrowable(() -> nested(this::fail));
                }))
                .isInstanceOf(UnexpectedRollbackException.class);
        assertThat(rows()).isEmpty();
    }

    @Test
    void beforeSavepointReleaseRollsBackOnlyTheNestedScope() throws Exception {
        required(() -> {
            failIn("beforeSavepointRelease");
            assertThatThrownBy(() -> nested(() -> insert("inner"))).isSameAs(boom);
        });
        assertThat(rows()).containsExactly("outer");
    }

    @Test
    void afterSavepointRollbackDoomsTheTransactionWhoseCachesMayBeStale() {
        assertThatThrownBy(() -> required(() -> {
                    failIn("afterSavepointRollback");
                    assertThatThrownBy(() -> nested(() -> current().setRollbackOnly()))
                            .isInstanceOf(TransactionSystemException.class);
                }))
                .isInstanceOf(UnexpectedRollbackException.class)
                .hasCause(boom);
        assertThat(calls).contains("later afterSavepointRollback");
        assertThat(rows()).isEmpty();
    }
}
