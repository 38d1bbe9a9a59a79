package dev.txweave.verification.engine;

import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static dev.txweave.fixture.Scopes.supports;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.TransactionStatus;
import dev.txweave.Transactions;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.fixture.Scopes;
import org.junit.jupiter.api.Test;

class CallbacksTest extends OnDatabase {

    @Test
    void aSynchronizationHearsEveryTurningPoint() throws Exception {
        required(() -> {
            required(() -> current().register(new Recorder(calls)));
            requiresNew(() -> calls.add("(new)"));
            current().flush();
            nested(() -> calls.add("(nested)"));
            catchThrowable(() -> nested(this::fail));
        });
        assertThat(calls)
                .containsExactly(
                        "suspend",
                        "(new)",
                        "resume",
                        "flush",
                        "beforeSavepoint",
                        "(nested)",
                        "beforeSavepointRelease",
                        "beforeSavepoint",
                        "afterSavepointRollback",
                        "beforeCommit",
                        "beforeCompletion",
                        "afterCommit",
                        "COMMITTED");
    }

    @Test
    void beforeCommitIsToldOfReadOnly() {
        manager.run(DEFAULT.toBuilder().readOnly(true).build(), status -> status.register(new Recorder(calls)));
        assertThat(calls).startsWith("beforeCommit read-only");
    }

    @Test
    void theLambdaFormsFollowTheOutcome() throws Exception {
        required(this::registerLambdas);
        assertThat(calls).containsExactly("before", "committed", "COMMITTED");
        calls.clear();
        catchThrowable(() -> required(() -> {
            registerLambdas();
            fail();
        }));
        assertThat(calls).containsExactly("rolled back", "ROLLED_BACK");
    }

    private void registerLambdas() {
        current().afterRollback(() -> calls.add("rolled back"));
        current().afterCompletion(outcome -> calls.add(outcome.name()));
        current().afterCommit(() -> calls.add("committed"));
        current().beforeCommit(() -> calls.add("before"));
    }

    @Test
    void callbacksRunByOrderThenByRegistrationAndAnObjectOnlyOnce() throws Exception {
        Runnable twice = () -> calls.add("lambda afterCommit");
        required(() -> {
            Recorder first = new Recorder("b ", 0, calls);
            current().register(new Recorder("d ", Integer.MAX_VALUE, calls));
            current().register(first);
            current().register(new Recorder("c ", 0, calls));
            current().register(new Recorder("a ", Integer.MIN_VALUE, calls));
            current().register(first);
            current().afterCommit(twice);
            current().afterCommit(twice);
        });
        assertThat(calls)
                .filteredOn(call -> call.endsWith("afterCommit"))
                .extracting(call -> call.split(" ")[0])
                .containsExactly("a", "b", "c", "lambda", "lambda", "d");
    }

    @Test
    void aCallbackRegisteredDuringAPhaseRunsInItsPlace() throws Exception {
        required(() -> {
            current().register(new Recorder("last ", 9, calls));
            current().beforeCommit(() -> current().beforeCommit(() -> calls.add("late before")));
            current().afterCommit(() -> current().afterCommit(() -> calls.add("late after")));
            current().afterCompletion(outcome -> current().afterCommit(() -> calls.add("later after")));
        });
        assertThat(calls)
                .containsExactly(
                        "late before",
                        "last beforeCommit",
                        "last beforeCompletion",
                        "late after",
                        "last afterCommit",
                        "later after",
                        "last COMMITTED");
    }

    @Test
    void aBeforeCommitActionThatCouldNeverRunIsRefused() {
        assertThatThrownBy(() ->
                        required(() -> current().afterCommit(() -> current().beforeCommit(() -> {}))))
                .cause()
                .isInstanceOf(IllegalTransactionStateException.class)
                .hasMessageContaining("never run");
    }

    @Test
    void beforeCommitWorksInTheTransaction() throws Exception {
        required(() -> current().beforeCommit(() -> {
            manager.run(DEFAULT, joined -> insert("late"));
            assertThat(rows()).isEmpty();
        }));
        assertThat(rows()).containsExactly("late");
    }

    @Test
    void rollbackOnlyIsCheckedAgainAfterTheBeforePhases() throws Exception {
        required(() -> {
            insert("asked");
            current().register(new Recorder(calls).on("beforeCompletion", current()::setRollbackOnly));
        });
        assertThat(calls).containsExactly("beforeCommit", "beforeCompletion", "ROLLED_BACK");
        assertThatThrownBy(() -> required(() ->
                        current().beforeCommit(() -> catchThrowable(() -> required(() -> insertAndFail("doomed"))))))
                .isInstanceOf(UnexpectedRollbackException.class);
        assertThatThrownBy(() -> required(() -> required(() -> {
                    insert("asked by a joined scope");
                    TransactionStatus joined = current();
                    joined.beforeCommit(joined::setRollbackOnly);
                })))
                .isInstanceOf(UnexpectedRollbackException.class);
        assertThat(rows()).isEmpty();
    }

    @Test
    void afterCommitRunsWithTheConnectionBackAndStartsItsOwnTransactionOnAPoolOfOne() throws Exception {
        usePoolOfOne();
        required(() -> {
            insert("first");
            current().afterCommit(() -> {
                assertThat(rows()).containsExactly("first");
                assertThat(database.connectionsOut()).isZero();
                assertThat(Transactions.isActive()).isFalse();
                catchThrowable(() -> required(() -> insertAndFail("undone")));
                manager.run(DEFAULT, own -> insert("own"));
                insert("plain");
            });
        });
        assertThat(rows()).containsExactly("first", "own", "plain");
    }

    @Test
    void theAfterCommitOfAnInnerTransactionDoesNotJoinTheSuspendedOne() {
        catchThrowable(() -> required(() -> {
            requiresNew(() -> current().afterCommit(() -> manager.run(DEFAULT, own -> insert("own"))));
            insertAndFail("outer");
        }));
        assertThat(rows()).containsExactly("own");
    }

    @Test
    void aCallbackFromAnUndoneNestedScopeIsToldRolledBack() throws Exception {
        required(() -> {
            nested(() -> current().afterCommit(() -> calls.add("kept")));
            catchThrowable(() -> nested(() -> {
                nested(this::registerLambdas);
                current().register(new Recorder("full ", 0, calls));
                fail();
            }));
            requiresNew(() -> {});
            nested(() -> current().setRollbackOnly());
        });
        assertThat(calls)
                .containsExactly(
                        "full afterSavepointRollback",
                        "full beforeCompletion",
                        "kept",
                        "rolled back",
                        "ROLLED_BACK",
                        "full ROLLED_BACK");
    }

    @Test
    void anUndoneCallbackCanBeRegisteredAgain() throws Exception {
        Recorder recorder = new Recorder(calls);
        required(() -> {
            nested(() -> {
                current().register(recorder);
                current().setRollbackOnly();
            });
            current().register(recorder);
        });
        assertThat(calls).containsOnlyOnce("afterCommit", "ROLLED_BACK", "COMMITTED");
    }

    @Test
    void scopesWithNoTransactionShareCallbacksThatFireAtTheOutermostEnd() throws Exception {
        supports(() -> {
            Scopes.notSupported(() -> current().register(new Recorder(calls)));
            catchThrowable(() -> supports(this::fail));
            required(() -> calls.add("(transaction)"));
        });
        assertThat(calls)
                .containsExactly(
                        "suspend",
                        "(transaction)",
                        "resume",
                        "beforeCommit",
                        "beforeCompletion",
                        "afterCommit",
                        "COMMITTED");
    }
}
