package dev.txweave.jdbi;

import static dev.txweave.fixture.Scopes.notSupported;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static dev.txweave.fixture.Scopes.thenFail;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.Transactions;
import dev.txweave.fixture.Failure;
import dev.txweave.fixture.Scopes.Work;
import org.junit.jupiter.api.Test;

class HandlesTest extends WithJdbi {

    @Test
    void requiresNewInsideACallbackGetsItsOwnHandle() {
        assertThatThrownBy(() -> required(thenFail(() -> jdbi.useHandle(outer -> {
                    add(outer, "before");
                    requiresNew(() -> items.add("apart"));
                    notSupported(() -> items.add("outside"));
                    items.add("after");
                }))))
                .isInstanceOf(Failure.class);

        assertThat(database.committed()).containsExactly("apart", "outside");
    }

    @Test
    void theOuterHandleItselfIsRefusedInRequiresNew() {
        required(() -> jdbi.useHandle(outer -> {
            assertThatThrownBy(() -> requiresNew(() -> add(outer, "inner"))).hasMessageContaining("is suspended");
            add(outer, "outer");
        }));

        assertThat(database.committed()).containsExactly("outer");
    }

    @Test
    void aTransactionThatBeginsInsideACallbackGetsItsOwnHandle() {
        jdbi.useHandle(outside -> {
            assertThatThrownBy(() -> required(thenFail(() -> items.add("undone"))))
                    .isInstanceOf(Failure.class);
            assertThatThrownBy(() -> required(() -> add(outside, "refused"))).hasMessageContaining("taken outside");
            add(outside, "a");
        });

        assertThat(database.committed()).containsExactly("a");
    }

    @Test
    void callbacksInOneScopeShareAHandleAsInPlainJdbi() {
        Work check = () -> jdbi.useHandle(outer -> {
            requiresNew(() -> jdbi.useHandle(inner -> assertThat(inner).isNotSameAs(outer)));
            jdbi.useHandle(inner -> assertThat(inner).isSameAs(outer));
            outer.useTransaction(
                    block -> jdbi.useHandle(inner -> assertThat(inner).isSameAs(outer)));
        });

        check.run();
        required(check);
        assertThat(jdbi.getHandleScope().get()).isNull();
    }

    @Test
    void anAfterCommitCallbackGetsAWorkingHandle() {
        required(() -> jdbi.useHandle(handle -> Transactions.current().afterCommit(() -> items.add("a"))));

        assertThat(database.committed()).containsExactly("a");
    }

    @Test
    void aHandlesSavepointsWork() {
        required(() -> jdbi.useHandle(handle -> {
            add(handle, "a");
            handle.savepoint("mark");
            add(handle, "b");
            handle.rollbackToSavepoint("mark");
        }));

        assertThat(database.committed()).containsExactly("a");
    }

    @Test
    void thePoolIsRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> JdbiTransactions.create(manager, database.pool()))
                .withMessageContaining("manager.dataSource()");
    }
}
