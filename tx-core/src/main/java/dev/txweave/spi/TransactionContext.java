package dev.txweave.spi;

import java.util.List;
import java.util.OptionalInt;

/**
 * The engine's side of a physical transaction, as its back end sees it. A back end implements this only to give other
 * terms to a second back end that it runs beneath itself.
 */
public interface TransactionContext {

    /** {@return the name of the method or definition that began the transaction} */
    String name();

    /** {@return the name of the innermost scope that is running in the transaction} */
    String scopeName();

    /** {@return whether the transaction was declared read-only} */
    boolean isReadOnly();

    /** {@return a {@code TRANSACTION_} constant of {@link java.sql.Connection}, or empty for the default level} */
    OptionalInt isolationLevel();

    /** {@return whether the transaction has a timeout} */
    boolean hasDeadline();

    /** {@return the time left, zero or less once it has run out, and {@link Long#MAX_VALUE} with no timeout} */
    long remainingNanos();

    /** Throws {@code TransactionTimedOutException} if the time has run out. */
    void checkDeadline();

    /**
     * Describes the transactions of the same manager that wait on this thread for this one to end. They are the usual
     * reason why it cannot get a connection or a lock.
     *
     * @return for each, outermost first, its name and its {@link BackendTransaction#heldResources()}
     */
    List<String> suspendedTransactions();
}
