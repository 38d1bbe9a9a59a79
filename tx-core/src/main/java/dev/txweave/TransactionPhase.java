package dev.txweave;

/** When a listener gets an event that was published in a transaction. */
public enum TransactionPhase {
    /** Inside the transaction, just before it commits. An exception rolls it back. */
    BEFORE_COMMIT,
    /** After the commit, with no transaction active. An exception arrives in an {@link AfterCommitException}. */
    AFTER_COMMIT,
    /** After the transaction ends, if the work that published the event was rolled back. An exception is logged. */
    AFTER_ROLLBACK,
    /** After the transaction ends, whatever its outcome. An exception is logged. */
    AFTER_COMPLETION
}
