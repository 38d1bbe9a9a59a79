package dev.txweave;

import org.jspecify.annotations.Nullable;

/** A savepoint was needed, and the manager or the database has none. The scope did not run. */
public final class NestedTransactionNotSupportedException extends TransactionException {
    private static final long serialVersionUID = 1L;

    /**
     * Makes one with no cause.
     *
     * @param message the method, what happened to the data, and what to do
     */
    public NestedTransactionNotSupportedException(String message) {
        super(message, null);
    }

    /**
     * Makes one with a cause.
     *
     * @param message the method, what happened to the data, and what to do
     * @param cause the failure behind it, if any
     */
    public NestedTransactionNotSupportedException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
