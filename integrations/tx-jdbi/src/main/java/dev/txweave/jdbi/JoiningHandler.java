package dev.txweave.jdbi;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.Propagation;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionManager;
import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionStatus;
import dev.txweave.TransactionSynchronization;
import java.sql.Connection;
import java.util.Objects;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.HandleCallback;
import org.jdbi.v3.core.transaction.DelegatingTransactionHandler;
import org.jdbi.v3.core.transaction.TransactionHandler;
import org.jdbi.v3.core.transaction.TransactionIsolationLevel;
import org.jspecify.annotations.Nullable;

/** Handles one handle that was opened in the manager's or a container's transaction. Its blocks are scopes that join that. */
final class JoiningHandler extends DelegatingTransactionHandler {
    private static final TransactionDefinition BLOCK = TransactionDefinition.builder()
            .name("Handle.inTransaction")
            .propagation(Propagation.MANDATORY)
            .build();
    private static final TransactionDefinition READ_ONLY_BLOCK =
            BLOCK.toBuilder().readOnly(true).build();

    private final TransactionManager manager;
    private final HandlePerScope handles;

    private final ThreadTransaction transaction;
    private final NamedSavepoints savepoints;

    /** The scope that opened the handle. A container's own code has none. */
    private final @Nullable TransactionStatus home;

    /** The running block, if it was opened directly in {@link #home}. */
    private @Nullable TransactionStatus homeBlock;

    private @Nullable CallbackRelay relay;

    JoiningHandler(
            TransactionHandler local,
            TransactionManager manager,
            HandlePerScope handles,
            ThreadTransaction transaction,
            Connection connection) {
        super(local);
        this.manager = manager;
        this.handles = handles;
        this.transaction = transaction;
        this.savepoints = new NamedSavepoints(manager, transaction, connection);
        this.home = manager.currentStatus().orElse(null);
    }

    /**
     * False outside a block, or Jdbi would run blocks without telling this handler. False in other scopes too, so that
     * Jdbi refuses callbacks there: a handle keeps them all in one list, and they must all share one fate.
     */
    @Override
    public boolean isInTransaction(Handle handle) {
        if (homeBlock == null || !isCurrent(homeBlock)) {
            return false;
        }
        // Jdbi asks this before it takes a callback, and gives no other sign of one.
        if (relay == null) {
            relay = new CallbackRelay(handle);
        }
        homeBlock.register(relay);
        return true;
    }

    @Override
    public <R, X extends Exception> R inTransaction(Handle handle, HandleCallback<R, X> callback) throws X {
        boolean atHome = isCurrent(home);
        return Blocks.run(manager, transaction.isReadOnly() ? READ_ONLY_BLOCK : BLOCK, block -> {
            if (atHome) {
                homeBlock = block;
            }
            handles.set(handle);
            try {
                return callback.withHandle(handle);
            } finally {
                handles.clear();
                if (atHome) {
                    homeBlock = null;
                }
            }
        });
    }

    /** The handle has set the level already, which the connection refuses unless it is the transaction's. */
    @Override
    public <R, X extends Exception> R inTransaction(
            Handle handle, TransactionIsolationLevel level, HandleCallback<R, X> callback) throws X {
        return inTransaction(handle, callback);
    }

    @Override
    public void begin(Handle handle) {
        throw refusal("begin");
    }

    @Override
    public void commit(Handle handle) {
        if (!isRelaying()) {
            throw refusal("commit");
        }
    }

    /** The connection refuses this and dooms the transaction. */
    @Override
    public void rollback(Handle handle) {
        if (!isRelaying()) {
            super.rollback(handle);
        }
    }

    @Override
    public void savepoint(Handle handle, String name) {
        if (!savepoints.create(name)) {
            super.savepoint(handle, name);
        }
    }

    @Override
    public void rollbackToSavepoint(Handle handle, String name) {
        if (!savepoints.rollBackTo(name)) {
            super.rollbackToSavepoint(handle, name);
        } else if (relay != null) {
            // The rollback may have retired it, but a handle's callbacks outlast its savepoints.
            manager.currentStatus().orElseThrow().register(relay);
        }
    }

    @Override
    public void releaseSavepoint(Handle handle, String name) {
        if (!savepoints.release(name)) {
            super.releaseSavepoint(handle, name);
        }
    }

    private boolean isRelaying() {
        return relay != null && relay.running;
    }

    private boolean isCurrent(@Nullable TransactionStatus status) {
        return Objects.equals(status, manager.currentStatus().orElse(null));
    }

    private IllegalTransactionStateException refusal(String method) {
        String place = home == null ? "the container's code" : home.name();
        return new IllegalTransactionStateException("Handle." + method + "() is refused in " + place
                + ", whose transaction the manager begins and ends. Nothing was changed. Use useTransaction(), which"
                + " joins it, or a REQUIRES_NEW method for work that must commit apart.");
    }

    /** Fires the handle's callbacks at the real end. Only its {@code commit} and {@code rollback} can do that. */
    private static final class CallbackRelay implements TransactionSynchronization {
        private final Handle handle;
        private boolean running;

        CallbackRelay(Handle handle) {
            this.handle = handle;
        }

        @Override
        public void afterCommit() {
            run(handle::commit);
        }

        @Override
        public void afterCompletion(TransactionOutcome outcome) {
            if (outcome == TransactionOutcome.ROLLED_BACK) {
                run(handle::rollback);
            }
        }

        private void run(Runnable ending) {
            running = true;
            try {
                ending.run();
            } finally {
                running = false;
            }
        }
    }
}
