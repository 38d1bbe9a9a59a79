package dev.txweave.internal.callbacks;

/** How far a transaction has come on its way to the end, and so which callbacks are still to run. */
public enum Phase {
    RUNNING,
    BEFORE_COMMIT,
    BEFORE_COMPLETION,
    AFTER_COMPLETION,
    FINISHED;

    /** Whether the transaction is committed or rolled back. Its last callbacks may still be running. */
    public boolean hasEnded() {
        return this == AFTER_COMPLETION || this == FINISHED;
    }

    /** Whether it is the callbacks' turn. */
    public boolean isCompleting() {
        return this != RUNNING && this != FINISHED;
    }

    public boolean isPastBeforeCommit() {
        return this != RUNNING && this != BEFORE_COMMIT;
    }
}
