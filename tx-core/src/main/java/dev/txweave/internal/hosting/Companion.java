package dev.txweave.internal.hosting;

import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionSynchronization;
import dev.txweave.spi.BackendTransaction;
import org.jspecify.annotations.Nullable;

/**
 * The framework's side of one transaction, or of one scope that has none. It hands in callbacks only when it has some,
 * which spares most transactions their cost. No method throws.
 */
public interface Companion {
    /** Null for a scope with no transaction. */
    @Nullable
    BackendTransaction physical();

    /**
     * The scope is about to complete.
     *
     * @param hasCallbacks whether the engine will run callbacks in any case
     * @return callbacks to register
     */
    @Nullable
    TransactionSynchronization completing(boolean hasCallbacks);

    /** The resources are released, and the after-callbacks come next. Otherwise as {@link #completing}. */
    @Nullable
    TransactionSynchronization ended(TransactionOutcome outcome, boolean hasCallbacks);

    /** The callbacks have run, so the thread is to get back what it had before. */
    void close();
}
