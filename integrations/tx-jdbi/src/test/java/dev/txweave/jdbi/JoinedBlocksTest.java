package dev.txweave.jdbi;

import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.thenFail;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.TransactionDefinition;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.fixture.Failure;
import dev.txweave.fixture.Scopes.Work;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jdbi.v3.core.transaction.TransactionIsolationLevel;
import org.junit.jupiter.api.Test;

class JoinedBlocksTest extends WithJdbi {
    private final List<String> heard = new ArrayList<>();

    private void listen(String name) {
        jdbi.useTransaction(handle -> handle.afterCommit(() -> heard.add(name + " committed " + database.committed()))
                .afterRollback(() -> heard.add(name + " rolled back")));
    }

    @Test
    void blocksCommitWithTheOuterWorkAndNotBefore() {
        required(() -> {
            block(() -> items.add("a"));
            items.atomically(() -> items.add("b"));
            items.addAll(List.of("c", "d"));
            assertThat(database.committed()).isEmpty();
        });

        assertThat(database.committed()).containsExactly("a", "b", "c", "d");
    }

    @Test
    void aBlocksFailureDoomsTheTransactionEvenIfItIsCaught() {
        for (Consumer<Work> kind : List.<Consumer<Work>>of(this::block, items::atomically)) {
            assertThatThrownBy(() -> required(() -> catchThrowable(() -> kind.accept(thenFail(() -> items.add("a"))))))
                    .isInstanceOf(UnexpectedRollbackException.class)
                    .hasCauseInstanceOf(Failure.class);
        }

        assertThat(database.committed()).isEmpty();
    }

    @Test
    void aBlockDirectlyInsideAnotherIsPartOfItAsInPlainJdbi() {
        required(() -> block(() -> catchThrowable(() -> block(thenFail(() -> items.add("a"))))));

        assertThat(database.committed()).containsExactly("a");
    }

    @Test
    void halfABatchIsNeverCommitted() {
        assertThatThrownBy(() -> required(() -> catchThrowable(() -> items.addAll(List.of("a", "a")))))
                .isInstanceOf(UnexpectedRollbackException.class);

        assertThat(database.committed()).isEmpty();
    }

    @Test
    void aBlocksResultIsReturnedAsItIs() {
        CompletableFuture<String> failed = CompletableFuture.failedFuture(new Failure());

        required(() -> {
            items.add("a");
            assertThat(jdbi.<Object, RuntimeException>inTransaction(handle -> failed))
                    .isSameAs(failed);
        });

        assertThat(database.committed()).containsExactly("a");
    }

    @Test
    void beginAndCommitByHandAreRefused() {
        required(() -> jdbi.useHandle(handle -> {
            add(handle, "a");
            assertThatThrownBy(handle::begin).hasMessageContaining("useTransaction");
            assertThatThrownBy(handle::commit).isInstanceOf(IllegalTransactionStateException.class);
            assertThat(database.committed()).isEmpty();
        }));

        assertThat(database.committed()).containsExactly("a");
    }

    @Test
    void rollbackByHandIsRefusedAndDooms() {
        assertThatThrownBy(() -> required(() -> jdbi.useTransaction(handle -> {
                    add(handle, "a");
                    assertThatThrownBy(handle::rollback).rootCause().hasMessageContaining("rollback() is refused");
                })))
                .isInstanceOf(UnexpectedRollbackException.class);

        assertThat(database.committed()).isEmpty();
    }

    @Test
    void aBlockCannotChangeTheTransactionsSettings() {
        required(() -> {
            assertThatThrownBy(() -> jdbi.useTransaction(TransactionIsolationLevel.SERIALIZABLE, h -> add(h, "a")))
                    .rootCause()
                    .hasMessageContaining("isolation cannot change");
            assertThatThrownBy(() -> items.reading(() -> {}))
                    .rootCause()
                    .hasMessageContaining("readOnly cannot change");
            jdbi.useTransaction(TransactionIsolationLevel.READ_COMMITTED, handle -> add(handle, "b"));
        });

        assertThat(database.committed()).containsExactly("b");
    }

    @Test
    void aBlockJoinsAReadOnlyTransactionThatValidates() {
        manager = JdbcTransactionManager.builder(database.pool())
                .validateOnJoin(true)
                .build();
        connect();

        manager.run(
                TransactionDefinition.builder().readOnly(true).build(),
                status -> items.reading(() -> heard.add("ran")));

        assertThat(heard).containsExactly("ran");
    }

    @Test
    void aHandlesCallbacksWaitForTheRealEnd() {
        required(() -> {
            listen("first");
            items.add("a");
        });
        assertThatThrownBy(() -> required(thenFail(() -> listen("second")))).isInstanceOf(Failure.class);

        assertThat(heard).containsExactly("first committed [a]", "second rolled back");
    }

    @Test
    void aCallbackFromAnUndoneNestedScopeHearsOfARollback() {
        required(() -> block(() -> {
            listen("outer");
            assertThatThrownBy(() -> nested(thenFail(() -> listen("nested")))).isInstanceOf(Failure.class);
        }));

        assertThat(heard).containsExactly("outer committed []", "nested rolled back");
    }

    @Test
    void aCallbackThatCouldBeToldWrongIsRefused() {
        required(() -> jdbi.useHandle(handle -> {
            Work register = () -> handle.afterCommit(() -> heard.add("committed"));
            assertThatThrownBy(register::run).isInstanceOf(IllegalStateException.class);
            assertThatThrownBy(() -> nested(() -> handle.useTransaction(same -> register.run())))
                    .isInstanceOf(IllegalStateException.class);
            handle.useTransaction(
                    same -> assertThatThrownBy(() -> nested(register)).isInstanceOf(IllegalStateException.class));
        }));

        assertThat(heard).isEmpty();
    }
}
