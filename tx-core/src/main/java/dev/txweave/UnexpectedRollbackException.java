package dev.txweave;

import org.jspecify.annotations.Nullable;

/**
 * A scope asked for a commit and its work is rolled back instead, because an inner scope failed or the database had
 * ended the transaction. The cause is the first failure, if there was one.
 */
public final class UnexpectedRollbackException extends TransactionException {
    private static final long serialVersionUID = 1L;

    /**
     * Makes one with no cause.
     *
     * @param message the method, what happened to the data, and what to do
     */
    public UnexpectedRollbackException(String message) {
        super(message, null);
    }

    /**
     * Makes one with a cause.
     *
     * @param message the method, what happened to the data, and what to do
     * @param cause the failure behind it, if any
     */
    public UnexpectedRollbackException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
