package dev.txweave;

import org.jspecify.annotations.Nullable;

/** A commit, a rollback or a savepoint operation failed. None of the transaction's work is committed. */
public final class TransactionSystemException extends TransactionException {
    private static final long serialVersionUID = 1L;

    /**
     * Makes one with no cause.
     *
     * @param message the method, what happened to the data, and what to do
     */
    public TransactionSystemException(String message) {
        super(message, null);
    }

    /**
     * Makes one with a cause.
     *
     * @param message the method, what happened to the data, and what to do
     * @param cause the failure behind it, if any
     */
    public TransactionSystemException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
