package dev.txweave.spi;

/** A back end's account of a commit that did not succeed. The engine turns it into the exception that callers see. */
public final class CommitFailedException extends Exception {
    private static final long serialVersionUID = 1L;

    /** Whether none of the work is committed, for certain. */
    private final boolean rolledBack;

    private CommitFailedException(String reason, Throwable cause, boolean rolledBack) {
        super(reason, cause);
        this.rolledBack = rolledBack;
    }

    /**
     * Reports that none of the work is committed, and that none will be.
     *
     * @param reason what happened, as a clause without a full stop
     * @param cause the resource's own error
     * @return the exception to throw
     */
    public static CommitFailedException rolledBack(String reason, Throwable cause) {
        return new CommitFailedException(reason, cause, true);
    }

    /**
     * Reports that some or all of the work may be committed.
     *
     * @param reason what happened, as a clause without a full stop
     * @param cause the resource's own error
     * @return the exception to throw
     */
    public static CommitFailedException outcomeUnknown(String reason, Throwable cause) {
        return new CommitFailedException(reason, cause, false);
    }

    /** {@return whether none of the work is committed, for certain} */
    public boolean isRolledBack() {
        return rolledBack;
    }
}
