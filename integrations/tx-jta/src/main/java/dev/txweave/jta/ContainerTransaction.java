package dev.txweave.jta;

import dev.txweave.UnexpectedRollbackException;
import dev.txweave.spi.CommitFailedException;
import dev.txweave.spi.ExternalTransaction;
import jakarta.transaction.Status;
import jakarta.transaction.SystemException;
import jakarta.transaction.Transaction;
import org.jspecify.annotations.Nullable;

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
        Completion callbacks = attached();
        if (callbacks != null) {
            callbacks.beforeCommit();
        }
        try {
            branches.finish();
        } catch (CommitFailedException unfit) {
            throw new UnexpectedRollbackException(
                    "The container's transaction is rolled back, not committed, because a database had ended its part."
                            + " Let the error in the cause leave the method.",
                    unfit.getCause());
        }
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
        if (callbacks == null) {
            return;
        }
        switch (status) {
            case Status.STATUS_COMMITTED -> callbacks.committed();
            case Status.STATUS_ROLLEDBACK -> callbacks.rolledBack();
            default -> callbacks.outcomeUnknown();
        }
    }
}
