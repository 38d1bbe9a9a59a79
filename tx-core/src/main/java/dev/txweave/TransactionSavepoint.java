package dev.txweave;

import dev.txweave.spi.BackendSavepoint;

/**
 * A point that work can be rolled back to, from {@link TransactionStatus#createSavepoint()}. It lasts until it is
 * released, an earlier one is released or rolled back to, or the NESTED scope or transaction that it was made in ends.
 */
public final class TransactionSavepoint {
    final BackendSavepoint backend;
    final int depth;
    final int resourceMark;
    int callbackMark;

    /** Whether it is a NESTED scope's, and so not for a manual rollback or release to take along. */
    boolean beginsScope;

    TransactionSavepoint(BackendSavepoint backend, int depth, int callbackMark, int resourceMark) {
        this.backend = backend;
        this.depth = depth;
        this.callbackMark = callbackMark;
        this.resourceMark = resourceMark;
    }
}
