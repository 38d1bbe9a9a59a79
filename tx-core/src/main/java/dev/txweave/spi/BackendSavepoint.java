package dev.txweave.spi;

/** A savepoint in a {@link BackendTransaction}. If either operation fails, the engine dooms the whole transaction. */
public interface BackendSavepoint {

    /**
     * Undoes the work since the savepoint. The savepoint stays, and later ones are gone.
     *
     * @throws Exception if the work may not have been undone
     */
    void rollback() throws Exception;

    /**
     * Forgets this savepoint and later ones, and keeps the work.
     *
     * @throws Exception if the transaction may no longer be intact
     */
    void release() throws Exception;
}
