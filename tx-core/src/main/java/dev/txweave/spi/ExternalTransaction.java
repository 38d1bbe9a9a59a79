package dev.txweave.spi;

import org.jspecify.annotations.Nullable;

/**
 * A transaction that something else began and will end. Scopes join and suspend it, but the engine never calls its
 * {@code commit}, {@code rollback} or {@code release}.
 */
public interface ExternalTransaction extends BackendTransaction {

    /** Never called: the owner commits. */
    @Override
    default void commit() {
        throw new UnsupportedOperationException("Only its owner commits an external transaction");
    }

    /** Never called: the owner rolls back. */
    @Override
    default void rollback() {
        throw new UnsupportedOperationException("Only its owner rolls back an external transaction");
    }

    /** Never called: the owner gives back what the transaction holds. */
    @Override
    default void release() {}

    /** {@return what {@link #attach} was given for this same underlying transaction, or null the first time} */
    @Nullable
    Completion attached();

    /**
     * Keeps the engine's side of the transaction until its real end, and arranges to tell it of that end.
     *
     * @param completion what to keep and call
     * @return false if it is too late for that because the transaction is bound to roll back. The engine then reports
     *     the rollback itself, when the scope that found the transaction ends.
     * @throws Exception if that cannot be arranged for any other reason
     */
    boolean attach(Completion completion) throws Exception;

    /**
     * Makes sure that the owner cannot commit.
     *
     * @throws Exception if that fails
     */
    void setRollbackOnly() throws Exception;

    /**
     * Runs the callbacks that scopes registered. Call {@link #beforeCommit()} if a commit is attempted, and then exactly
     * one of the others, from any thread. If scopes are still open in the transaction, the callbacks wait for them to
     * end. The transaction is suspended while they run, if it is still on the thread. Only the engine implements this.
     */
    interface Completion {

        /** Runs the callbacks that precede a commit. If it throws, the transaction must roll back. */
        void beforeCommit();

        /** Reports a commit. */
        void committed();

        /** Reports a rollback. */
        void rolledBack();

        /** Reports an end whose outcome is unknown or mixed. */
        void outcomeUnknown();
    }
}
