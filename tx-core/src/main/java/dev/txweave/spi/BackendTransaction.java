package dev.txweave.spi;

import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/**
 * One physical transaction. The engine calls it from the thread that began it: one of {@link #commit()} and
 * {@link #rollback()}, and then {@link #release()}.
 */
public interface BackendTransaction {

    /**
     * Commits. A normal return promises that all the work is durable.
     *
     * @throws CommitFailedException to say what became of the work; anything else counts as an unknown outcome
     */
    void commit() throws CommitFailedException;

    /**
     * Rolls back.
     *
     * @throws Exception if that fails; {@link #release()} must then make sure that the work is never committed. If
     *     it may be committed already, throw {@link CommitFailedException#outcomeUnknown}.
     */
    void rollback() throws Exception;

    /**
     * Gives back whatever the transaction holds, however it ended. This must never commit pending work.
     *
     * @throws Exception which is logged, and does not change the outcome
     */
    void release() throws Exception;

    /**
     * Tells whether the transaction can no longer commit in full, for instance because the database rolled it back.
     * The engine asks before each commit and around each savepoint, so a healthy transaction must answer cheaply.
     *
     * @return the failure that made it so, or null if it can commit
     */
    default @Nullable Throwable abortCause() {
        return null;
    }

    /**
     * Tells whether a failure is worth a retry. The engine asks about each link of a cause chain, also after release.
     *
     * @param failure one exception, whose causes need not be examined
     * @return whether it is a deadlock or serialization failure; by default, SQLState class 40 apart from 40002 (a
     *     constraint) and 40003 (completion unknown)
     */
    default boolean isConflict(Throwable failure) {
        String state = failure instanceof SQLException sql ? sql.getSQLState() : null;
        return state != null && state.startsWith("40") && !state.equals("40002") && !state.equals("40003");
    }

    /**
     * Writes out changes that are held in memory: on request, and before a savepoint is made or released. An unchecked
     * exception reaches the caller as it is.
     */
    default void flush() {}

    /**
     * Does the last work before a commit, after the callbacks; by default, {@link #flush()}. It is called
     * again if callbacks may have added work since. An unchecked exception rolls back, and reaches the caller as it is.
     */
    default void flushForCommit() {
        flush();
    }

    /**
     * Makes a savepoint.
     *
     * @param depth how many of the engine's savepoints are open, for a back end that reuses one name per depth
     * @return the savepoint
     * @throws UnsupportedOperationException if the back end has none; its message is a clause that follows "but"
     * @throws Exception if it cannot be made
     */
    default BackendSavepoint createSavepoint(int depth) throws Exception {
        throw new UnsupportedOperationException("this back end has no savepoints");
    }

    /** {@return false if {@link #createSavepoint} always refuses, so that error messages do not advise NESTED} */
    default boolean supportsSavepoints() {
        return true;
    }

    /**
     * Steps aside for another transaction on this thread, or for code that runs with none.
     *
     * @throws Exception if that fails, in which case the transaction must still be the current one
     */
    default void suspend() throws Exception {}

    /**
     * Undoes {@link #suspend()}.
     *
     * @throws Exception if that fails; the transaction is then doomed
     */
    default void resume() throws Exception {}

    /** {@return false while something other than the engine, such as a container, has taken it off this thread} */
    default boolean isOnThread() {
        return true;
    }

    /** {@return what the transaction holds, in words that follow "holds" in an error message} */
    default String heldResources() {
        return "its resources";
    }
}
