package dev.txweave.spi;

import org.jspecify.annotations.Nullable;

/**
 * A transaction that something else began and will end. Scopes join and suspend it, but the engine never calls its
 * {@code commit}, {@code rollback} or {@code release}.
 */
public interface ExternalTransaction extends BackendTransaction {

    /** {@return what {@link #attach} was given for this same underlying transaction, or null the first time} */
    @Nullable
    Completion attached();

    /**
     * Keeps the engine's side of the transaction until its real end, and arranges to tell it of that end.
     *
     * @param completion what to keep and call
     * @throws Exception if that cannot be arranged
     */
    void attach(Completion completion) throws Exception;

    /**
     * Makes sure that the owner cannot commit.
     *
     * @throws Exception if that fails
     */
    void setRollbackOnly() throws Exception;

    /**
     * Runs the callbacks that scopes registered. Call {@link #beforeCommit()} if a commit is attempted, and then exactly
     * one of the others, from any thread. Only the engine implements this.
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
