package dev.txweave;

import org.jspecify.annotations.Nullable;

/** A transactional method would not get its transaction, as a rule because its class was compiled but not woven. */
public final class NotWovenException extends TransactionException {
    private static final long serialVersionUID = 1L;

    /**
     * Makes one with no cause.
     *
     * @param message the method, what happened to the data, and what to do
     */
    public NotWovenException(String message) {
        super(message, null);
    }

    /**
     * Makes one with a cause.
     *
     * @param message the method, what happened to the data, and what to do
     * @param cause the failure behind it, if any
     */
    public NotWovenException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
