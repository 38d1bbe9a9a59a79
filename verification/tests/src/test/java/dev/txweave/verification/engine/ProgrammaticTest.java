package dev.txweave.verification.engine;

import static dev.txweave.Propagation.NESTED;
import static dev.txweave.Propagation.REQUIRED;
import static dev.txweave.Propagation.REQUIRES_NEW;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import ch.qos.logback.classic.Level;
import dev.txweave.IllegalTransactionStateException;
import dev.txweave.Propagation;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionStatus;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.fixture.Scopes;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ProgrammaticTest extends OnDatabase {

    @Test
    void executeCommitsAndReturnsTheResult() {
        String result = manager.execute(DEFAULT, status -> {
            insert("a");
            assertThat(rows()).isEmpty();
            return "done";
        });
        assertThat(result).isEqualTo("done");
        assertThat(rows()).containsExactly("a");
    }

    @Test
    void theCallbackFormRollsBackOnAnyException() {
        IOException checked = new IOException();
        assertThatThrownBy(() -> manager.run(
                        DEFAULT.toBuilder().noRollbackFor(IOException.class).build(), status -> {
                            insert("a");
                            throw checked;
                        }))
                .isSameAs(checked);
        assertThat(rows()).isEmpty();
    }

    @Test
    void scopesOpenedByHandCommitAndRollBack() {
        TransactionStatus outer = manager.begin(DEFAULT);
        insert("outer");
        TransactionStatus nested = manager.begin(named("nested", NESTED));
        insert("nested");
        manager.rollback(nested);
        manager.commit(outer);
        assertThat(rows()).containsExactly("outer");
    }

    @Test
    void rollingBackAJoinedScopeDoomsTheTransaction() {
        TransactionStatus outer = manager.begin(DEFAULT);
        insert("outer");
        manager.rollback(manager.begin(named("inner", REQUIRED)));
        assertThatThrownBy(() -> manager.commit(outer))
                .isInstanceOf(UnexpectedRollbackException.class)
                .hasMessageContaining("inner");
        assertThat(outer.isCompleted()).isTrue();
        assertThat(rows()).isEmpty();
    }

    @Test
    void completingTwiceLeavesTheNextTransactionAlone() {
        TransactionStatus first = manager.begin(named("first", REQUIRED));
        manager.commit(first);
        TransactionStatus second = manager.begin(DEFAULT);
        insert("second");
        assertThatThrownBy(() -> manager.rollback(first))
                .isInstanceOf(IllegalTransactionStateException.class)
                .hasMessageContainingAll("first", "already completed");
        assertThatThrownBy(() -> manager.commit(first)).isInstanceOf(IllegalTransactionStateException.class);
        assertThatThrownBy(first::setRollbackOnly).isInstanceOf(IllegalTransactionStateException.class);
        manager.commit(second);
        assertThat(rows()).containsExactly("second");
    }

    @ParameterizedTest
    @EnumSource(names = {"REQUIRED", "REQUIRES_NEW", "NESTED"})
    void completingOutOfOrderRollsBackWhatWasOpen(Propagation propagation) {
        TransactionStatus outer = manager.begin(named("outer", REQUIRED));
        insert("outer");
        TransactionStatus inner = manager.begin(named("inner", propagation));
        insert("inner");
        assertThatThrownBy(() -> manager.commit(outer))
                .isInstanceOf(IllegalTransactionStateException.class)
                .hasMessageContainingAll("outer", "inner", "innermost first");
        assertThat(inner.isCompleted()).isTrue();
        assertThat(outer.isRollbackOnly()).isTrue();
        assertThat(rows()).isEmpty();
    }

    @Test
    void aJoinedScopeThatEndsOutOfOrderDoomsTheTransactionWhateverTheOptions() {
        configure(options -> options.rollbackOnJoinedFailure(false));
        TransactionStatus outer = manager.begin(DEFAULT);
        TransactionStatus joined = manager.begin(DEFAULT);
        insert("joined");
        manager.begin(named("inner", REQUIRES_NEW));
        assertThatThrownBy(() -> manager.commit(joined)).isInstanceOf(IllegalTransactionStateException.class);
        assertThatThrownBy(() -> manager.commit(outer)).isInstanceOf(UnexpectedRollbackException.class);
        assertThat(rows()).isEmpty();
    }

    @Test
    void aMethodThatLeavesAScopeOpenFails() {
        Scopes.Work leak = () -> {
            insert("outer");
            manager.begin(named("forgotten", REQUIRES_NEW));
            insert("inner");
        };
        assertThatThrownBy(() -> Scopes.required(leak))
                .isInstanceOf(IllegalTransactionStateException.class)
                .hasMessageContaining("forgotten");
        assertThatThrownBy(() -> Scopes.required(() -> {
                    leak.run();
                    fail();
                }))
                .isSameAs(boom);
        assertThat(boom.getSuppressed()).singleElement().isInstanceOf(IllegalTransactionStateException.class);
        assertThat(rows()).isEmpty();
    }

    @Test
    void aCallbackThatLeavesAScopeOpenLeaksNothing() throws Exception {
        Runnable leak = () -> {
            manager.begin(named("forgotten", REQUIRES_NEW));
            insert("forgotten");
        };
        assertThatThrownBy(() -> Scopes.required(() -> {
                    insert("first");
                    current().beforeCommit(leak);
                }))
                .isInstanceOf(IllegalTransactionStateException.class);
        Scopes.required(() -> {
            insert("second");
            current().afterCommit(leak);
        });
        assertThat(rows()).containsExactly("second");
        assertThat(logged(Level.ERROR)).hasSize(1);
    }

    @Test
    void anotherThreadCanNeitherCompleteNorChangeAScope() {
        TransactionStatus status = manager.begin(DEFAULT);
        insert("a");
        for (Runnable misuse : new Runnable[] {
            () -> manager.commit(status),
            () -> manager.rollback(status),
            status::setRollbackOnly,
            () -> status.afterCommit(() -> {}),
            () -> status.resource("key", String.class)
        }) {
            assertThatThrownBy(() -> CompletableFuture.runAsync(misuse, task -> new Thread(task).start())
                            .join())
                    .cause()
                    .isInstanceOf(IllegalTransactionStateException.class)
                    .hasMessageContaining("thread that opened");
        }
        assertThat(rows()).isEmpty();
        manager.commit(status);
        assertThat(rows()).containsExactly("a");
    }

    @Test
    void onlyItsOpenerEndsAScope() throws Exception {
        TransactionStatus outer = manager.begin(DEFAULT);
        insert("a");
        assertThatThrownBy(() -> JdbcTransactionManager.create(database.pool()).commit(outer))
                .hasMessageContaining("another manager");
        Scopes.required(() -> {
            assertThatThrownBy(() -> manager.rollback(current())).hasMessageContaining("setRollbackOnly");
            assertThatThrownBy(() -> manager.rollback(outer)).hasMessageContaining("Scopes.required is still running");
        });
        outer.beforeCommit(
                () -> assertThatThrownBy(() -> manager.rollback(outer)).hasMessageContaining("already ending"));
        manager.commit(outer);
        assertThat(rows()).containsExactly("a");
    }

    @Test
    void beginRefusesRetries() {
        assertThatThrownBy(() -> manager.begin(DEFAULT.toBuilder().retries(1).build()))
                .isInstanceOf(IllegalTransactionStateException.class)
                .hasMessageContaining("execute()");
    }

    @Test
    void aStackOverflowRollsBackAndLeavesTheThreadClean() {
        assertThatThrownBy(() -> Scopes.required(() -> {
                    insert("a");
                    recurse();
                }))
                .isInstanceOf(StackOverflowError.class);
        manager.run(DEFAULT, status -> insert("next"));
        assertThat(rows()).containsExactly("next");
    }

    @ParameterizedTest
    @EnumSource(names = {"REQUIRED", "NESTED"})
    @Tag("slow")
    void aStackOverflowThatIsCaughtNeverCommitsTheWorkThatItUndid(Propagation propagation) throws Exception {
        manager.run(DEFAULT, status -> insert("first"));
        for (int padding = 0; padding < 40; padding++) {
            int frames = padding;
            Thread shallow = new Thread(
                    null,
                    () -> catchThrowable(() -> manager.run(DEFAULT, outer -> {
                        catchThrowable(() -> manager.run(named("top", NESTED), top -> {
                            top.afterCommit(() -> calls.add("committed"));
                            overflow(frames, named("deep", propagation));
                        }));
                    })),
                    "shallow",
                    256 * 1024);
            shallow.start();
            shallow.join();
        }
        assertThat(calls).isEmpty();
    }

    /** The padding moves the point in the engine at which the stack runs out. */
    private void overflow(int padding, TransactionDefinition definition) {
        if (padding > 0) {
            overflow(padding - 1, definition);
        } else {
            manager.run(definition, status -> overflow(0, definition));
        }
    }

    private void recurse() throws Exception {
        Scopes.required(this::recurse);
    }
}
