package dev.txweave.jta;

import static dev.txweave.fixture.Scopes.required;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.TransactionSynchronization;
import dev.txweave.Transactions;
import dev.txweave.fixture.Scopes.Work;
import jakarta.transaction.RollbackException;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The before phases of a transaction that a container ends. */
class ContainerCallbacksTest extends TwoDatabases {

    @Test
    void aBeforeCommitCallbackThatAsksForARollbackGetsIt() throws Exception {
        coordinator.begin();
        required(() -> {
            writeBoth("a");
            Transactions.current().beforeCommit(() -> Transactions.current().setRollbackOnly());
        });
        assertThatThrownBy(coordinator::commit).isInstanceOf(RollbackException.class);
        assertBothHold();
    }

    @Test
    void beforeCompletionRunsOnceWhicheverWayItEnds() throws Exception {
        for (Work end : List.<Work>of(coordinator::rollback, coordinator::commit)) {
            events.clear();
            coordinator.begin();
            required(() -> {
                writeBoth("a");
                Transactions.current().register(new TransactionSynchronization() {
                    @Override
                    public void beforeCompletion() {
                        events.add("before completion");
                    }
                });
            });
            end.run();
            assertThat(events).containsExactly("before completion");
        }
        assertBothHold("a");
    }
}
