package dev.txweave;

/** How a scope relates to the transaction that its manager is already running on the thread. */
public enum Propagation {
    /** Joins the running transaction, or begins one. */
    REQUIRED,
    /** Joins the running transaction, or runs with none. */
    SUPPORTS,
    /** Joins the running transaction, and fails if there is none. */
    MANDATORY,
    /** Begins a transaction of its own on another connection. A running one is suspended meanwhile. */
    REQUIRES_NEW,
    /** Runs with no transaction. A running one is suspended meanwhile. */
    NOT_SUPPORTED,
    /** Runs with no transaction, and fails if there is one. */
    NEVER,
    /** Runs behind a savepoint in the running transaction, so that it can roll back alone; or begins a transaction. */
    NESTED
}
