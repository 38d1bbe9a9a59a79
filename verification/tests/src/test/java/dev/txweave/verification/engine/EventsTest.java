package dev.txweave.verification.engine;

import static dev.txweave.TransactionPhase.AFTER_COMMIT;
import static dev.txweave.TransactionPhase.AFTER_ROLLBACK;
import static dev.txweave.TransactionPhase.BEFORE_COMMIT;
import static dev.txweave.Transactions.publish;
import static dev.txweave.Transactions.subscribe;
import static dev.txweave.fixture.Scopes.required;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.txweave.AfterCommitException;
import dev.txweave.Registration;
import dev.txweave.TransactionPhase;
import dev.txweave.Transactional;
import dev.txweave.TransactionalEventListener;
import dev.txweave.fixture.Scopes;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class EventsTest extends OnDatabase {

    private void listenToEveryPhase() {
        for (TransactionPhase phase : TransactionPhase.values()) {
            closeAfter(subscribe(CharSequence.class, phase, event -> calls.add(event + " " + phase + " " + rows())));
        }
    }

    @Test
    void listenersGetTheirTypeAtTheirPhase() throws Exception {
        listenToEveryPhase();
        required(() -> {
            insert("a");
            publish("placed");
            publish(42);
            assertThat(calls).isEmpty();
        });
        catchThrowable(() -> required(() -> {
            publish("failed");
            fail();
        }));
        assertThat(calls)
                .containsExactly(
                        "placed BEFORE_COMMIT []",
                        "placed AFTER_COMMIT [a]",
                        "placed AFTER_COMPLETION [a]",
                        "failed AFTER_ROLLBACK [a]",
                        "failed AFTER_COMPLETION [a]");
    }

    @Test
    void anEventFromAnUndoneNestedScopeCountsAsRolledBack() throws Exception {
        listenToEveryPhase();
        required(() -> Scopes.nested(() -> {
            publish("undone");
            current().setRollbackOnly();
        }));
        assertThat(calls).containsExactly("undone AFTER_ROLLBACK []", "undone AFTER_COMPLETION []");
    }

    @Test
    void withNoTransactionOnlyFallbackListenersAreCalled() throws Exception {
        closeAfter(subscribe(String.class, event -> calls.add("plain " + event)));
        closeAfter(subscribe(String.class, AFTER_COMMIT, true, calls::add));
        publish("outside");
        required(() -> {
            Scopes.notSupported(() -> publish("suspended"));
            current().afterCommit(() -> publish("ended"));
        });
        assertThat(calls).containsExactly("outside", "suspended", "ended");
    }

    @Test
    void aClosedSubscriptionGetsNothingMoreEvenIfAnEventIsWaiting() throws Exception {
        Registration subscription = closeAfter(subscribe(String.class, calls::add));
        required(() -> publish("first"));
        required(() -> {
            publish("waiting");
            subscription.close();
        });
        assertThat(calls).containsExactly("first");
    }

    @Test
    void aFailingBeforeCommitListenerRollsBack() {
        closeAfter(subscribe(String.class, BEFORE_COMMIT, this::insertAndFail));
        assertThatThrownBy(() -> required(() -> publish("a"))).isSameAs(boom);
        assertThat(rows()).isEmpty();
    }

    interface Defaults {
        @TransactionalEventListener(fallbackExecution = true)
        default void onNumbers(List<?> numbers) throws IOException {
            throw new IOException("checked");
        }
    }

    class Base implements Defaults {
        @TransactionalEventListener
        void overridden(String event) {
            calls.add("base");
        }

        @TransactionalEventListener(phase = AFTER_ROLLBACK)
        private void undone(String event) {
            calls.add("undone " + event);
        }
    }

    class Listener extends Base implements Consumer<String> {
        @Override
        @TransactionalEventListener
        void overridden(String event) {
            calls.add("overridden " + event);
        }

        @Override
        @Transactional
        @TransactionalEventListener
        public void accept(String event) {
            calls.add("accept in a new transaction: " + current().isNewTransaction());
            insert(event);
        }
    }

    @Test
    void annotatedMethodsAreEachCalledOnceWhereverTheyAreDeclared() throws Exception {
        closeAfter(subscribe(new Listener()));
        required(() -> publish("a"));
        required(() -> {
            publish("b");
            current().setRollbackOnly();
        });
        assertThat(calls).containsExactly("accept in a new transaction: true", "overridden a", "undone b");
        assertThat(rows()).containsExactly("a");
        assertThatThrownBy(() -> publish(List.of(1))).isInstanceOf(IOException.class);
        assertThatThrownBy(() -> required(() -> publish(List.of(1))))
                .isInstanceOf(AfterCommitException.class)
                .hasCauseInstanceOf(IOException.class);
    }

    @Test
    void aWrongListenerIsRefusedWhole() throws Exception {
        assertRefused(new Object(), "no @TransactionalEventListener");
        assertRefused(
                new Base() {
                    @TransactionalEventListener
                    void wrong() {}
                },
                "exactly one parameter");
        assertRefused(
                new Base() {
                    @TransactionalEventListener
                    void wrong(int event) {}
                },
                "primitive");
        assertRefused(
                new Base() {
                    @TransactionalEventListener
                    String wrong(String event) {
                        return event;
                    }
                },
                "void");
        assertRefused(
                new Base() {
                    @TransactionalEventListener
                    void wrong(List<String> event) {}
                },
                "erased");
        assertThatIllegalArgumentException().isThrownBy(() -> subscribe(int.class, event -> {}));
        required(() -> publish("a"));
        assertThat(calls).isEmpty();
    }

    private static void assertRefused(Object listener, String reason) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> subscribe(listener))
                .withMessageContainingAll(listener.getClass().getName(), reason);
    }
}
