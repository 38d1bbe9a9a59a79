package dev.txweave;

import org.jspecify.annotations.Nullable;

/**
 * A scope was misconfigured or misused: no manager, an invalid attribute, MANDATORY with no transaction, NEVER
 * inside one, or a status that was completed twice, out of order or on another thread.
 */
public final class IllegalTransactionStateException extends TransactionException {
    private static final long serialVersionUID = 1L;

    /**
     * Makes one with no cause.
     *
     * @param message the method, what happened to the data, and what to do
     */
    public IllegalTransactionStateException(String message) {
        super(message, null);
    }

    /**
     * Makes one with a cause.
     *
     * @param message the method, what happened to the data, and what to do
     * @param cause the failure behind it, if any
     */
    public IllegalTransactionStateException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
