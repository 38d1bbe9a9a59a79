package dev.txweave.jta;

import dev.txweave.spi.CommitFailedException;
import dev.txweave.spi.ExternalTransaction;
import jakarta.transaction.Status;
import jakarta.transaction.SystemException;
import jakarta.transaction.Transaction;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A JTA transaction that a container began, and ends. */
final class ContainerTransaction extends JtaTransaction implements ExternalTransaction {
    /** Guarded by this, as is {@link #ended}. */
    private @Nullable Completion completion;

    private boolean ended;

    ContainerTransaction(JtaBackend backend, Transaction transaction) {
        super(backend, transaction, null);
    }

    @Override
    public synchronized @Nullable Completion attached() {
        return completion;
    }

    @Override
    public boolean attach(Completion callbacks) throws SystemException {
        if (!tryWatch()) {
            return false;
        }
        synchronized (this) {
            if (!ended) {
                completion = callbacks;
            }
            return !ended;
        }
    }

    @Override
    public void setRollbackOnly() throws SystemException {
        if (!isRolledBack(transaction.getStatus())) {
            transaction.setRollbackOnly();
        }
    }

    @Override
    public void beforeCompletion() {
        if (backend.isInScope(this)) {
            throw refuseCommit("a method that joined the transaction is still running");
        }
        Completion callbacks = attached();
        if (callbacks != null) {
            callbacks.beforeCommit();
        }
        checkBranches("The container's transaction is rolled back, not committed");
    }

    @Override
    public void afterCompletion(int status) {
        backend.watched.remove(transaction, this);
        super.afterCompletion(status);
        Completion callbacks;
        synchronized (this) {
            ended = true;
            callbacks = completion;
        }
        int outcome = checked(status);
        if (callbacks == null) {
            return;
        }
        switch (outcome) {
            case Status.STATUS_COMMITTED -> callbacks.committed();
            case Status.STATUS_ROLLEDBACK -> callbacks.rolledBack();
            default -> callbacks.outcomeUnknown();
        }
    }

    /** JTA has no status for a heuristic outcome, and Narayana then says "committed" or "rolled back". */
    private int checked(int status) {
        CommitRecord known = commitRecord();
        if (known.isHeuristic()) {
            return known.wasRefused() ? Status.STATUS_ROLLEDBACK : Status.STATUS_UNKNOWN;
        }
        if (status == Status.STATUS_ROLLEDBACK) {
            return known.doubtsRollback() ? Status.STATUS_UNKNOWN : status;
        }
        CommitFailedException unreported = known.checkSuccess();
        if (unreported == null) {
            return status;
        }
        LoggerFactory.getLogger(JtaTransactionManager.class)
                .error(
                        "The container is told that {} is committed, but its resource did not confirm that. Look in"
                                + " the database, and enlist each XA resource through JtaTransactionManager.xaResource.",
                        transaction,
                        unreported.getCause());
        return unreported.isRolledBack() ? Status.STATUS_ROLLEDBACK : Status.STATUS_UNKNOWN;
    }
}
