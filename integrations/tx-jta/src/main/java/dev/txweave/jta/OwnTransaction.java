package dev.txweave.jta;

import dev.txweave.spi.CommitFailedException;
import dev.txweave.spi.TransactionContext;
import jakarta.transaction.HeuristicMixedException;
import jakarta.transaction.HeuristicRollbackException;
import jakarta.transaction.RollbackException;
import jakarta.transaction.SystemException;
import jakarta.transaction.Transaction;
import org.jspecify.annotations.Nullable;

/** A JTA transaction that a scope began, and ends. */
final class OwnTransaction extends JtaTransaction {
    private final TransactionContext context;

    /** A container's finished transaction, which waits to be put back on the thread. */
    private final @Nullable Transaction displaced;

    OwnTransaction(
            JtaBackend backend, Transaction transaction, TransactionContext context, @Nullable Transaction displaced) {
        super(backend, transaction, context);
        this.context = context;
        this.displaced = displaced;
    }

    @Override
    public void beforeCompletion() {
        if (!ending) {
            throw refuseCommit("the transaction ends when " + context.name() + " does");
        }
    }

    @Override
    public void commit() throws CommitFailedException {
        try {
            if (!isOnThread()) {
                throw CommitFailedException.rolledBack(
                        "the transaction was taken off the thread",
                        new IllegalStateException("JTA's suspend() was called with no resume()"));
            }
            branches.finish();
        } catch (CommitFailedException unfit) {
            try {
                rollback();
            } catch (SystemException | RuntimeException secondary) {
                unfit.addSuppressed(secondary);
            }
            throw unfit;
        }
        ending = true;
        try {
            backend.coordinator.commit();
        } catch (RollbackException failure) {
            throw commitRecord().checkRollback("the JTA coordinator rolled it back", failure);
        } catch (HeuristicRollbackException failure) {
            throw commitRecord().checkRollback("every resource rolled back by a heuristic decision", failure);
        } catch (HeuristicMixedException failure) {
            throw commitRecord().checkHeuristic(failure);
        } catch (SystemException failure) {
            throw CommitFailedException.outcomeUnknown("the JTA coordinator failed", failure);
        }
        CommitFailedException unreported = commitRecord().checkSuccess();
        if (unreported != null) {
            throw unreported;
        }
    }

    @Override
    public void rollback() throws SystemException {
        ending = true;
        branches.abandon();
        try {
            if (isCoordinatorsCurrent()) {
                backend.coordinator.rollback();
            } else {
                transaction.rollback();
            }
        } catch (IllegalStateException inactive) {
            if (!isRolledBack(transaction.getStatus())) {
                throw inactive;
            }
        }
    }

    @Override
    public void release() throws Exception {
        backend.watched.remove(transaction, this);
        branches.close();
        rollBackStray();
        if (isCoordinatorsCurrent()) {
            backend.coordinator.suspend();
        }
        if (displaced != null) {
            backend.coordinator.resume(displaced);
        }
    }

    @Override
    public boolean isConflict(Throwable failure) {
        return Conflicts.isConflict(failure, link -> super.isConflict(link) || branches.isConflict(link))
                && branches.canRunAgain();
    }
}
