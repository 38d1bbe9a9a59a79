package dev.txweave;

import org.jspecify.annotations.Nullable;

/** The transaction ran past its timeout. None of its work is committed. */
public final class TransactionTimedOutException extends TransactionException {
    private static final long serialVersionUID = 1L;

    /**
     * Makes one with no cause.
     *
     * @param message the method, what happened to the data, and what to do
     */
    public TransactionTimedOutException(String message) {
        super(message, null);
    }

    /**
     * Makes one with a cause.
     *
     * @param message the method, what happened to the data, and what to do
     * @param cause the failure behind it, if any
     */
    public TransactionTimedOutException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
