package dev.txweave;

import org.jspecify.annotations.Nullable;

/**
 * The work is committed, and after-commit callbacks failed. The first failure is the cause, and the rest are
 * suppressed exceptions.
 *
 * <p>It speaks of the transaction that its message names. If it comes from a REQUIRES_NEW method and passes through an
 * outer transaction, it rolls that one back like any other unchecked exception.
 */
public final class AfterCommitException extends TransactionException {
    private static final long serialVersionUID = 1L;

    /**
     * Makes one with no cause.
     *
     * @param message the method, what happened to the data, and what to do
     */
    public AfterCommitException(String message) {
        super(message, null);
    }

    /**
     * Makes one with a cause.
     *
     * @param message the method, what happened to the data, and what to do
     * @param cause the failure behind it, if any
     */
    public AfterCommitException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
