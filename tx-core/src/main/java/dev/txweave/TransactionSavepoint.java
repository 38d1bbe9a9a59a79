package dev.txweave;

import dev.txweave.internal.engine.Savepoint;

/**
 * A point that work can be rolled back to, from {@link TransactionStatus#createSavepoint()}. It lasts until it is
 * released, an earlier one is released or rolled back to, or the NESTED scope or transaction that it was made in ends.
 */
public final class TransactionSavepoint {
    final Savepoint savepoint;

    TransactionSavepoint(Savepoint savepoint) {
        this.savepoint = savepoint;
    }
}
