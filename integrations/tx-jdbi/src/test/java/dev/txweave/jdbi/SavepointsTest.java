package dev.txweave.jdbi;

import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.txweave.TransactionDefinition;
import dev.txweave.Transactions;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.util.List;
import org.jdbi.v3.core.transaction.TransactionException;
import org.junit.jupiter.api.Test;

class SavepointsTest extends WithJdbi {

    @Test
    void aRollbackToOneUndoesAFailedBlockAndItsDoom() {
        required(() -> jdbi.useHandle(handle -> {
            add(handle, "a");
            handle.savepoint("mark");
            assertThat(catchThrowable(() -> items.addAll(List.of("b", "a")))).isNotNull();
            handle.rollbackToSavepoint("mark");
            handle.savepoint("mark");
            add(handle, "c");
            handle.releaseSavepoint("mark");
            assertThatThrownBy(() -> handle.releaseSavepoint("mark")).isInstanceOf(TransactionException.class);
        }));

        assertThat(database.committed()).containsExactly("a", "c");
    }

    @Test
    void theManagersCallbacksAreUndoneWithTheWorkAndTheHandlesStay() {
        required(() -> jdbi.useTransaction(handle -> {
            handle.savepoint("mark");
            Transactions.current().afterCommit(() -> items.add("manager"));
            handle.afterCommit(() -> items.add("handle"));
            handle.rollbackToSavepoint("mark");
        }));

        assertThat(database.committed()).containsExactly("handle");
    }

    @Test
    void aRollbackThatIsRefusedDoomsTheHandlesTransaction() {
        assertThatThrownBy(() -> required(() -> jdbi.useHandle(handle -> {
                    handle.savepoint("mark");
                    add(handle, "unwanted");
                    requiresNew(() -> {
                        assertThatThrownBy(() -> handle.rollbackToSavepoint("mark"))
                                .hasMessageContaining("suspended");
                        items.add("inner");
                    });
                })))
                .isInstanceOf(UnexpectedRollbackException.class);

        assertThat(database.committed()).containsExactly("inner");
    }

    @Test
    void theyWorkWhereTheManagerHasNone() {
        manager = JdbcTransactionManager.builder(database.pool())
                .nestedAllowed(false)
                .build();
        connect();

        manager.run(
                TransactionDefinition.DEFAULT,
                status -> jdbi.useHandle(handle -> {
                    add(handle, "a");
                    add(handle.savepoint("mark"), "b");
                    handle.rollbackToSavepoint("mark");
                }));

        assertThat(database.committed()).containsExactly("a");
    }
}
