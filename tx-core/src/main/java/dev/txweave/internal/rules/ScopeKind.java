package dev.txweave.internal.rules;

/** What a scope is to its transaction, which decides how it ends. */
public enum ScopeKind {
    /** It began a physical transaction. */
    NEW,
    /** It began a stretch with no transaction, which only carries callbacks and resources. */
    EMPTY,
    /** It takes part in what an outer scope or a container began. */
    JOINED,
    /** It runs behind a savepoint. */
    NESTED
}
