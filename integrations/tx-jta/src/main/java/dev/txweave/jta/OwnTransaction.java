package dev.txweave.jta;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.spi.CommitFailedException;
import dev.txweave.spi.TransactionContext;
import jakarta.transaction.HeuristicMixedException;
import jakarta.transaction.HeuristicRollbackException;
import jakarta.transaction.RollbackException;
import jakarta.transaction.SystemException;
import jakarta.transaction.Transaction;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A JTA transaction that a scope began, and ends. */
final class OwnTransaction extends JtaTransaction {
    private final TransactionContext context;

    /** A container's finished transaction, which waits to be put back on the thread. */
    private final @Nullable Transaction displaced;

    private volatile boolean committing;

    OwnTransaction(
            JtaBackend backend, Transaction transaction, TransactionContext context, @Nullable Transaction displaced) {
        super(backend, transaction, context);
        this.context = context;
        this.displaced = displaced;
    }

    /** A commit from the method's body would outlive a later rollback, so it is turned into a rollback. */
    @Override
    public void beforeCompletion() {
        if (!committing) {
            throw new IllegalTransactionStateException("A JTA commit is refused: the transaction ends when "
                    + context.name() + " does. It is rolled back. Remove the call, or use REQUIRES_NEW.");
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
        committing = true;
        try {
            backend.coordinator.commit();
        } catch (RollbackException failure) {
            throw CommitFailedException.rolledBack("the JTA coordinator rolled it back", failure);
        } catch (HeuristicRollbackException failure) {
            throw CommitFailedException.rolledBack("every resource rolled back by a heuristic decision", failure);
        } catch (HeuristicMixedException failure) {
            throw CommitFailedException.outcomeUnknown(
                    "the outcome is heuristic, so some resources may have committed and others not", failure);
        } catch (SystemException failure) {
            throw CommitFailedException.outcomeUnknown("the JTA coordinator failed", failure);
        }
    }

    @Override
    public void rollback() throws SystemException {
        branches.abandon();
        try {
            if (isOnThread()) {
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
        if (isOnThread()) {
            backend.coordinator.suspend();
        }
        if (displaced != null) {
            backend.coordinator.resume(displaced);
        }
    }

    /** Narayana attaches a resource's refusal to prepare or commit as a suppressed exception. */
    @Override
    public boolean isConflict(Throwable failure) {
        if (failure instanceof RollbackException) {
            return Arrays.stream(failure.getSuppressed())
                    .map(Throwable::getCause)
                    .anyMatch(cause -> cause != null && isConflict(cause));
        }
        return super.isConflict(failure) || branches.isConflict(failure);
    }
}
