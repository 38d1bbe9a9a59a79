package dev.txweave.internal.hosting;

import dev.txweave.spi.TransactionContext;

/** What a back end adds if its framework keeps state on the thread, also for scopes that have no transaction. */
public interface HostedBackend {
    /**
     * Opens a transaction in place of {@code begin}, or a scope that has none. If it throws, the thread is as it was.
     *
     * @param physical whether there is to be a transaction
     */
    Companion open(TransactionContext context, boolean physical) throws Exception;
}
