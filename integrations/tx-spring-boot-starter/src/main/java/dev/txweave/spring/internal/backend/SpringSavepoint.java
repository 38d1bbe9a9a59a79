package dev.txweave.spring.internal.backend;

import dev.txweave.TransactionSavepoint;
import dev.txweave.spi.BackendSavepoint;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.support.ResourceHolderSupport;
import org.springframework.transaction.support.TransactionSynchronization;

/** A savepoint that also marks a place among Spring's synchronizations: later ones share the fate of the work. */
final class SpringSavepoint implements BackendSavepoint {
    @Nullable
    TransactionSavepoint madeByHand;

    private final BackendSavepoint physical;
    private final ResourceHolderSupport holder;
    private final Supplier<Relay> relay;
    private final List<TransactionSynchronization> earlier = ThreadState.registered();

    SpringSavepoint(BackendSavepoint physical, ResourceHolderSupport holder, Supplier<Relay> relay) {
        this.physical = physical;
        this.holder = holder;
        this.relay = relay;
    }

    void announce() {
        earlier.forEach(synchronization -> synchronization.savepoint(this));
    }

    @Override
    public void rollback() throws Exception {
        ThreadState.registered().forEach(synchronization -> synchronization.savepointRollback(this));
        MyBatisSessions.forget();
        physical.rollback();
        holder.resetRollbackOnly();

        List<TransactionSynchronization> all = ThreadState.registered();
        if (all.size() > earlier.size()) {
            Set<TransactionSynchronization> kept = new HashSet<>(earlier);
            List<TransactionSynchronization> undone = new ArrayList<>(all);
            undone.removeAll(kept);
            ThreadState.keepOnly(earlier);
            relay.get().undo(undone);
        }
    }

    @Override
    public void release() throws Exception {
        physical.release();
    }
}
