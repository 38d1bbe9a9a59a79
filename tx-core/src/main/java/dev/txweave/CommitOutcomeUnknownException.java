package dev.txweave;

import org.jspecify.annotations.Nullable;

/**
 * A commit was sent and its result could not be learnt, or was mixed. The work may be committed, so look in the
 * database before running it again. The cause is the driver's or the coordinator's error.
 */
public final class CommitOutcomeUnknownException extends TransactionException {
    private static final long serialVersionUID = 1L;

    /**
     * Makes one with no cause.
     *
     * @param message the method, what happened to the data, and what to do
     */
    public CommitOutcomeUnknownException(String message) {
        super(message, null);
    }

    /**
     * Makes one with a cause.
     *
     * @param message the method, what happened to the data, and what to do
     * @param cause the failure behind it, if any
     */
    public CommitOutcomeUnknownException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
