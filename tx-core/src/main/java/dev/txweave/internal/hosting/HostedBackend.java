package dev.txweave.internal.hosting;

import dev.txweave.spi.TransactionBackend;
import dev.txweave.spi.TransactionContext;

/** A back end whose framework keeps state of its own on the thread, also for scopes that have no transaction. */
public interface HostedBackend extends TransactionBackend {
    /**
     * Opens a transaction in place of {@link #begin}, or a scope that has none. If it throws, the thread is as it was.
     *
     * @param physical whether there is to be a transaction
     */
    Companion open(TransactionContext context, boolean physical) throws Exception;
}
