package dev.txweave;

import org.jspecify.annotations.Nullable;

/** A transaction or a savepoint could not begin, or could not get its connection. It has done no work. */
public final class CannotCreateTransactionException extends TransactionException {
    private static final long serialVersionUID = 1L;

    /**
     * Makes one with no cause.
     *
     * @param message the method, what happened to the data, and what to do
     */
    public CannotCreateTransactionException(String message) {
        super(message, null);
    }

    /**
     * Makes one with a cause.
     *
     * @param message the method, what happened to the data, and what to do
     * @param cause the failure behind it, if any
     */
    public CannotCreateTransactionException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
