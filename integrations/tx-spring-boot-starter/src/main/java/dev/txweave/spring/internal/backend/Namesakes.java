package dev.txweave.spring.internal.backend;

import dev.txweave.CommitOutcomeUnknownException;
import org.springframework.transaction.CannotCreateTransactionException;
import org.springframework.transaction.HeuristicCompletionException;
import org.springframework.transaction.IllegalTransactionStateException;
import org.springframework.transaction.NestedTransactionNotSupportedException;
import org.springframework.transaction.TransactionSystemException;
import org.springframework.transaction.TransactionTimedOutException;
import org.springframework.transaction.UnexpectedRollbackException;

/** Spring's exception for each of the engine's, which becomes its cause. */
public final class Namesakes {
    private Namesakes() {}

    public static RuntimeException of(dev.txweave.TransactionException ours) {
        String message = String.valueOf(ours.getMessage());
        if (ours instanceof dev.txweave.UnexpectedRollbackException) {
            return new UnexpectedRollbackException(message, ours);
        }
        if (ours instanceof dev.txweave.NestedTransactionNotSupportedException) {
            return new NestedTransactionNotSupportedException(message, ours);
        }
        if (ours instanceof dev.txweave.IllegalTransactionStateException) {
            return new IllegalTransactionStateException(message, ours);
        }
        if (ours instanceof dev.txweave.TransactionSystemException) {
            return new TransactionSystemException(message, ours);
        }
        if (ours instanceof CommitOutcomeUnknownException) {
            return new HeuristicCompletionException(HeuristicCompletionException.STATE_UNKNOWN, ours);
        }
        return inBody(ours);
    }

    /** Maps only what the guards throw into a method's body. The rest comes from a method with our own annotation. */
    public static RuntimeException inBody(dev.txweave.TransactionException ours) {
        String message = String.valueOf(ours.getMessage());
        if (ours instanceof dev.txweave.CannotCreateTransactionException) {
            return new CannotCreateTransactionException(message, ours);
        }
        return ours instanceof dev.txweave.TransactionTimedOutException
                ? new TransactionTimedOutException(message, ours)
                : ours;
    }
}
