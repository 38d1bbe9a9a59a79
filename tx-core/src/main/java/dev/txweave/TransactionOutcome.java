package dev.txweave;

/** What became of a transaction's work. */
public enum TransactionOutcome {
    /** All of it is committed. */
    COMMITTED,
    /** None of it is committed. */
    ROLLED_BACK,
    /** A commit was attempted, and its result could not be learnt or was mixed. */
    UNKNOWN
}
