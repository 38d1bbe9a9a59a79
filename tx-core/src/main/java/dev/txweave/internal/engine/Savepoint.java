package dev.txweave.internal.engine;

import dev.txweave.spi.BackendSavepoint;

/** A back end's savepoint, and how many callbacks and resources the transaction had when it was made. */
public final class Savepoint {
    final BackendSavepoint backend;
    final int depth;
    final int resourceMark;
    int callbackMark;

    /** Whether it is a NESTED scope's, and so not for a manual rollback or release to take along. */
    boolean beginsScope;

    Savepoint(BackendSavepoint backend, int depth, int callbackMark, int resourceMark) {
        this.backend = backend;
        this.depth = depth;
        this.callbackMark = callbackMark;
        this.resourceMark = resourceMark;
    }
}
