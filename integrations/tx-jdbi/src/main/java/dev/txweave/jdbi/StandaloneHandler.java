package dev.txweave.jdbi;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.Propagation;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionManager;
import dev.txweave.TransactionStatus;
import dev.txweave.TransactionSynchronization;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.HandleCallback;
import org.jdbi.v3.core.transaction.DelegatingTransactionHandler;
import org.jdbi.v3.core.transaction.TransactionHandler;
import org.jdbi.v3.core.transaction.TransactionIsolationLevel;
import org.jspecify.annotations.Nullable;

/**
 * Handles one handle that was opened with no transaction. Jdbi takes a handle's connection before it asks for a
 * transaction, so its blocks cannot be the manager's. They stay Jdbi's own, and keep the manager from beginning one
 * inside them that would commit apart.
 */
final class StandaloneHandler extends DelegatingTransactionHandler {
    private static final TransactionDefinition BLOCK = TransactionDefinition.builder()
            .name("Handle.inTransaction")
            .propagation(Propagation.SUPPORTS)
            .build();

    /** Tells {@code refuseWritesOutsideScopes} that a scope is not the application's, and permits no write. */
    private static final String UNSCOPED = "txweave.unscoped";

    private static final TransactionDefinition UNSCOPED_BLOCK =
            BLOCK.toBuilder().labels(UNSCOPED).build();

    private final TransactionManager manager;

    /** The running block, until its transaction ends. The handle's own callbacks come later, and may begin another. */
    private @Nullable TransactionStatus block;

    private final TransactionSynchronization fence = new TransactionSynchronization() {
        @Override
        public void suspend() {
            if (block != null) {
                throw new IllegalTransactionStateException("A transactional method was called inside a transaction"
                        + " that Jdbi began itself. It cannot join that, so it did not run. Let the manager begin the"
                        + " transaction: put @Transactional on the method that calls Jdbi, and Jdbi's block joins it.");
            }
        }
    };

    StandaloneHandler(TransactionHandler local, TransactionManager manager) {
        super(local);
        this.manager = manager;
    }

    /** Whether the innermost scope is a block that runs in Jdbi's own transaction. */
    static boolean isInBlock(TransactionManager manager) {
        return manager.currentStatus()
                .filter(scope -> !scope.isActive() && scope.name().equals(BLOCK.name()))
                .isPresent();
    }

    @Override
    public <R, X extends Exception> R inTransaction(Handle handle, HandleCallback<R, X> callback) throws X {
        boolean inScope = manager.currentStatus()
                .filter(scope -> !scope.isCompleted() && !scope.labels().contains(UNSCOPED))
                .isPresent();
        return Blocks.run(manager, inScope ? BLOCK : UNSCOPED_BLOCK, status -> {
            status.register(fence);
            block = status;
            try {
                return super.inTransaction(handle, callback);
            } finally {
                block = null;
            }
        });
    }

    /** The handle sets and restores the level itself. */
    @Override
    public <R, X extends Exception> R inTransaction(
            Handle handle, TransactionIsolationLevel level, HandleCallback<R, X> callback) throws X {
        return inTransaction(handle, callback);
    }

    @Override
    public void commit(Handle handle) {
        super.commit(handle);
        block = null;
    }

    /** A block may roll back and then return, and callbacks on its scope must not hear of a commit. */
    @Override
    public void rollback(Handle handle) {
        if (block != null) {
            block.setRollbackOnly();
            block = null;
        }
        super.rollback(handle);
    }
}
