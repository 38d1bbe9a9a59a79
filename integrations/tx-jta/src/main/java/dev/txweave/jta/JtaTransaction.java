package dev.txweave.jta;

import dev.txweave.spi.BackendSavepoint;
import dev.txweave.spi.BackendTransaction;
import dev.txweave.spi.TransactionContext;
import jakarta.transaction.RollbackException;
import jakarta.transaction.Status;
import jakarta.transaction.Synchronization;
import jakarta.transaction.SystemException;
import jakarta.transaction.Transaction;
import org.jspecify.annotations.Nullable;

/** One of the coordinator's transactions, whoever began it, with the guarded connections that work in it. */
abstract sealed class JtaTransaction implements BackendTransaction, Synchronization
        permits OwnTransaction, ContainerTransaction {
    final JtaBackend backend;
    final Transaction transaction;
    final Branches branches;
    private boolean watching;

    JtaTransaction(JtaBackend backend, Transaction transaction, @Nullable TransactionContext context) {
        this.backend = backend;
        this.transaction = transaction;
        branches = new Branches(new BranchContext(context, transaction));
    }

    /** Asks to be told of the transaction's end. */
    final void watch() throws SystemException, RollbackException {
        if (watching) {
            return;
        }
        backend.watched.put(transaction, this);
        try {
            transaction.registerSynchronization(this);
            watching = true;
        } finally {
            if (!watching) {
                backend.watched.remove(transaction, this);
            }
        }
    }

    /** Returns false if it is too late to watch, because the transaction is bound to roll back. */
    final boolean tryWatch() throws SystemException {
        try {
            watch();
            return true;
        } catch (RollbackException doomed) {
            return false;
        } catch (IllegalStateException inactive) {
            if (isRolledBack(transaction.getStatus())) {
                return false;
            }
            throw inactive;
        }
    }

    static boolean isRolledBack(int status) {
        return status == Status.STATUS_ROLLING_BACK || status == Status.STATUS_ROLLEDBACK;
    }

    /** After a timeout this runs on the coordinator's thread, while the application's may still be at work. */
    @Override
    public void afterCompletion(int status) {
        branches.close();
    }

    @Override
    public final @Nullable Throwable abortCause() {
        Throwable cause = branches.abortCause();
        if (cause != null) {
            return cause;
        }
        try {
            int status = transaction.getStatus();
            if (status == Status.STATUS_MARKED_ROLLBACK) {
                return new RollbackException("The JTA transaction was marked rollback-only");
            }
            return isRolledBack(status)
                    ? new RollbackException("The JTA coordinator rolled the transaction back, as it does at a timeout")
                    : null;
        } catch (SystemException cannotTell) {
            return cannotTell;
        }
    }

    @Override
    public final BackendSavepoint createSavepoint(int depth) {
        throw new UnsupportedOperationException("JTA transactions have none");
    }

    @Override
    public final void suspend() throws Exception {
        backend.coordinator.suspend();
        branches.suspend();
    }

    @Override
    public final void resume() throws Exception {
        branches.resume();
        backend.coordinator.resume(transaction);
    }

    @Override
    public final boolean isOnThread() {
        try {
            return transaction.equals(backend.coordinator.getTransaction());
        } catch (SystemException cannotTell) {
            // The engine then asks findExternal, which fails in the same way and can say so.
            return false;
        }
    }

    @Override
    public final String heldResources() {
        return "the JTA transaction " + transaction;
    }
}
