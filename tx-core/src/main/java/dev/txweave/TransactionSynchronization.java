package dev.txweave;

/**
 * Callbacks at the turning points of one physical transaction; see {@link TransactionStatus#register}.
 *
 * <p>In each phase, callbacks run by {@link #order()} and then in the order of registration. One that is registered
 * during a phase still runs in it. If the work that registered a callback is rolled back to a savepoint, the callback
 * hears {@link #afterSavepointRollback()}, and then only {@link #beforeCompletion()} and {@link #afterCompletion} with
 * {@link TransactionOutcome#ROLLED_BACK} when the transaction ends.
 */
public interface TransactionSynchronization {

    /** {@return the position in each phase, lowest first; 0 by default, and read once} */
    default int order() {
        return 0;
    }

    /** The transaction is about to be suspended. An exception reaches the caller, and the inner scope does not run. */
    default void suspend() {}

    /** The transaction is current again. An exception dooms it. */
    default void resume() {}

    /** {@link TransactionStatus#flush()} was called. An exception reaches its caller. */
    default void flush() {}

    /** A savepoint is about to be made: write out pending work. An exception is thrown, and dooms the transaction. */
    default void beforeSavepoint() {}

    /** A NESTED scope is about to succeed: write out its pending work. An exception rolls that scope back. */
    default void beforeSavepointRelease() {}

    /** Work was rolled back to a savepoint: drop what is cached or pending. An exception dooms the transaction. */
    default void afterSavepointRollback() {}

    /**
     * The transaction is about to commit, and can still do work. An exception rolls it back and reaches the caller.
     *
     * @param readOnly whether the transaction is read-only
     */
    default void beforeCommit(boolean readOnly) {}

    /** The transaction is about to commit or roll back. An exception is logged. */
    default void beforeCompletion() {}

    /**
     * The commit comes next, and the callbacks that could add work have run: write out what is pending. An exception
     * rolls back and reaches the caller.
     */
    default void flushForCommit() {}

    /**
     * The work is committed, the connection is back in its pool, and no transaction is active. Exceptions do not stop
     * other callbacks, and reach the caller as one {@link AfterCommitException}.
     */
    default void afterCommit() {}

    /**
     * The transaction has ended, the connection is back in its pool, and no transaction is active. An exception is
     * logged.
     *
     * @param outcome what became of the work that registered this callback
     */
    default void afterCompletion(TransactionOutcome outcome) {}
}
