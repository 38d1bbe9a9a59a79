package dev.txweave.jdbi;

import static dev.txweave.fixture.Scopes.notSupported;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.thenFail;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.Transactions;
import dev.txweave.fixture.Failure;
import java.sql.SQLException;
import java.util.List;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.transaction.TransactionIsolationLevel;
import org.junit.jupiter.api.Test;

class StandaloneBlocksTest extends WithJdbi {

    @Test
    void aBlockIsAtomicOnOneConnection() {
        block(() -> {
            items.add("a");
            assertThat(database.connectionsOut()).isOne();
            assertThat(database.committed()).isEmpty();
        });
        assertThatThrownBy(() -> items.atomically(thenFail(() -> items.add("b"))))
                .isInstanceOf(Failure.class);
        assertThatThrownBy(() -> items.addAll(List.of("c", "a"))).hasCauseInstanceOf(SQLException.class);

        assertThat(database.committed()).containsExactly("a");
    }

    @Test
    void aTransactionalMethodCannotCommitApartFromTheBlock() {
        assertThatThrownBy(() -> block(() -> {
                    items.add("block");
                    required(() -> items.add("method"));
                }))
                .isInstanceOf(IllegalTransactionStateException.class)
                .hasMessageContaining("put @Transactional on the method that calls Jdbi");

        assertThat(database.committed()).isEmpty();
    }

    @Test
    void aTransactionalMethodCanFollowTheBlock() {
        notSupported(() -> {
            jdbi.useTransaction(handle -> handle.afterCommit(() -> required(() -> items.add("callback"))));
            required(() -> items.add("method"));
        });

        assertThat(database.committed()).containsExactly("callback", "method");
    }

    @Test
    void aBlockHasItsIsolationLevel() {
        TransactionIsolationLevel level =
                jdbi.inTransaction(TransactionIsolationLevel.SERIALIZABLE, Handle::getTransactionIsolationLevel);

        assertThat(level).isEqualTo(TransactionIsolationLevel.SERIALIZABLE);
    }

    @Test
    void aBlockThatRollsBackAndReturnsFiresNoAfterCommitCallback() {
        jdbi.useTransaction(handle -> {
            add(handle, "a");
            Transactions.current().afterCommit(() -> items.add("after commit"));
            handle.rollback();
        });

        assertThat(database.committed()).isEmpty();
    }

    @Test
    void beginCommitAndRollbackByHandWork() {
        try (Handle handle = jdbi.open()) {
            add(handle.begin(), "a");
            handle.rollback();
            add(handle.begin(), "b");
            handle.commit();
        }

        assertThat(database.committed()).containsExactly("b");
    }
}
