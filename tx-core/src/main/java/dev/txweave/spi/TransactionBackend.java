package dev.txweave.spi;

import org.jspecify.annotations.Nullable;

/** The source of one manager's physical transactions. It is called from many threads at once. */
public interface TransactionBackend {

    /**
     * Begins a transaction on the calling thread. Costly set-up may wait until the transaction is first used.
     *
     * @param context the settings to apply; a back end refuses those that it cannot honour
     * @return the transaction, which the engine ends and then releases
     * @throws Exception if it cannot begin, in which case nothing may be left allocated
     */
    BackendTransaction begin(TransactionContext context) throws Exception;

    /**
     * Finds a transaction that something else, such as a container, is running on the calling thread. The engine asks
     * whenever a scope opens and it has no transaction of its own there.
     *
     * @return that transaction, or null if there is none
     * @throws Exception if that cannot be found out
     */
    default @Nullable ExternalTransaction findExternal() throws Exception {
        return null;
    }
}
