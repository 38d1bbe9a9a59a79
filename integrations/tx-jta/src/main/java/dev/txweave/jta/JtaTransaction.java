package dev.txweave.jta;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.spi.BackendSavepoint;
import dev.txweave.spi.BackendTransaction;
import dev.txweave.spi.CommitFailedException;
import dev.txweave.spi.TransactionContext;
import jakarta.transaction.RollbackException;
import jakarta.transaction.Status;
import jakarta.transaction.Synchronization;
import jakarta.transaction.SystemException;
import jakarta.transaction.Transaction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One of the coordinator's transactions, whoever began it, with the guarded connections that work in it. */
abstract sealed class JtaTransaction implements BackendTransaction, Synchronization
        permits OwnTransaction, ContainerTransaction {
    final JtaBackend backend;
    final Transaction transaction;
    final Branches branches;

    /** Set when the scope that began the transaction ends it, and so never for a container's. */
    volatile boolean ending;

    private boolean watching;
    private boolean rolledBackByItsMethod;
    private Supplier<CommitRecord> commitRecord = () -> CommitRecord.NONE;

    JtaTransaction(JtaBackend backend, Transaction transaction, @Nullable TransactionContext context) {
        this.backend = backend;
        this.transaction = transaction;
        branches = new Branches(new BranchContext(context, transaction), this::checkBranchesAgain);
    }

    /** Asks to be told of the transaction's end. */
    final void watch() throws SystemException, RollbackException {
        if (watching) {
            return;
        }
        commitRecord = backend.followCommit();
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

    final CommitRecord commitRecord() {
        return commitRecord.get();
    }

    /** A commit from a method's body would outlive a later rollback, so it is turned into a rollback. */
    final IllegalTransactionStateException refuseCommit(String rule) {
        return new IllegalTransactionStateException(
                "A JTA commit is refused: " + rule + ". It is rolled back. Remove" + " the call, or use REQUIRES_NEW.");
    }

    /** For a synchronization, which can stop the commit only by throwing. */
    final void checkBranches(String verdict) {
        try {
            branches.finish();
        } catch (CommitFailedException unfit) {
            throw new UnexpectedRollbackException(
                    verdict + ", because a database had ended its part. Let the error in the cause leave the method.",
                    unfit.getCause());
        }
    }

    /** A synchronization is running SQL after the check. One that is registered now runs after it. */
    private void checkBranchesAgain() {
        try {
            transaction.registerSynchronization(new Synchronization() {
                @Override
                public void beforeCompletion() {
                    checkBranches("The work of a JTA synchronization cannot be committed");
                }

                @Override
                public void afterCompletion(int status) {}
            });
        } catch (RollbackException | SystemException | IllegalStateException ignored) {
            // The transaction is doomed, or the interposed synchronizations have begun and only those are taken.
        }
    }

    /** After a timeout this runs on the coordinator's thread, while the application's may still be at work. */
    @Override
    public void afterCompletion(int status) {
        if (isRolledBack(status) && !ending && backend.isInScope(this)) {
            rolledBackByItsMethod = true;
        }
        branches.close();
    }

    /**
     * Whether a method has rolled back its own transaction through JTA, which takes it off the thread. It must go on
     * counting as the thread's until the scope ends, or the rest of the method would commit without it.
     */
    final boolean wasEndedUnderItsScope() throws SystemException {
        return !ending
                && (rolledBackByItsMethod
                        || (backend.coordinator.getTransaction() == null && isRolledBack(transaction.getStatus())));
    }

    @Override
    public final @Nullable Throwable abortCause() {
        Throwable cause = branches.abortCause();
        if (cause != null) {
            return cause;
        }
        if (rolledBackByItsMethod) {
            return new RollbackException(
                    "A commit() or rollback() through JTA ended the transaction inside its method");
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
    public final boolean supportsSavepoints() {
        return false;
    }

    @Override
    public final void suspend() throws Exception {
        rollBackStray();
        backend.coordinator.suspend();
        branches.suspend();
    }

    @Override
    public final void resume() throws Exception {
        branches.resume();
        boolean stray = rollBackStray();
        backend.coordinator.resume(transaction);
        if (stray) {
            throw new IllegalStateException("A method began a JTA transaction and returned without ending it, so that"
                    + " one is rolled back. End each begin() with commit() or rollback().");
        }
    }

    /** Ends what a method began through JTA and left open. Later scopes would join it, and never be committed. */
    final boolean rollBackStray() throws SystemException {
        Transaction found = backend.coordinator.getTransaction();
        if (found == null || found.equals(transaction)) {
            return false;
        }
        backend.coordinator.rollback();
        return true;
    }

    final boolean isCoordinatorsCurrent() throws SystemException {
        return transaction.equals(backend.coordinator.getTransaction());
    }

    @Override
    public final boolean isOnThread() {
        try {
            return isCoordinatorsCurrent() || (backend.isInScope(this) && wasEndedUnderItsScope());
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
