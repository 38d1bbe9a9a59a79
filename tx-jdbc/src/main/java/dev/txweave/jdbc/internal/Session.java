package dev.txweave.jdbc.internal;

import dev.txweave.jdbc.internal.sql.SqlKind;
import dev.txweave.spi.CommitFailedException;
import dev.txweave.spi.TransactionContext;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.sql.Statement;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * A borrowed connection with a transaction on it. This class tracks what became of the transaction and ends it safely.
 * Its abstract methods are the questions that databases answer differently: see {@link StandardSession}.
 */
public abstract class Session extends BorrowedConnection {
    /** The failure after which nothing can save the transaction. Volatile, because any thread may abort. */
    private volatile @Nullable SQLException lostTo;

    /** The failure that the database may have aborted the transaction for, until a savepoint undoes it. */
    private @Nullable SQLException suspect;

    private boolean committedImplicitly;
    private boolean broken;
    private boolean ended;

    Session(Product product, Connection connection, TransactionContext context) {
        super(product, connection, context);
    }

    /** Applies the context's settings and starts the transaction, noting each change before it is made. */
    abstract void begin() throws SQLException;

    /** Whether this one error means that the link to the database is gone. */
    abstract boolean isLinkFailure(SQLException error);

    /** Whether the database rolled back the whole transaction, savepoints included. It may be asked. */
    abstract boolean endedTransaction(SQLException failure) throws SQLException;

    /** Whether the database has put the transaction in a state in which a commit would roll it back. */
    abstract boolean isAborted(boolean afterFailure) throws SQLException;

    /** Whether there is proof that a commit which failed so, over a working link, took no effect. It may be asked. */
    abstract boolean didNotCommit(SQLException failure) throws SQLException;

    /** Why the work may be committed although no commit was sent, as a clause; null if it is not. */
    abstract @Nullable String doubtOfRollback();

    /** Whether the statement may have given up waiting for a lock. */
    public abstract boolean mayBeLockWait(SQLException failure);

    /** Whether the guard must refuse this SQL because the database would let it write in a read-only transaction. */
    public abstract boolean mustRefuseAsWrite(SqlKind kind);

    /** Bounds the statement that is about to run. */
    public abstract void limit(Statement statement, int seconds) throws SQLException;

    public abstract Savepoint setSavepoint(int depth) throws SQLException;

    /** Returns the savepoint to use from now on. */
    public abstract Savepoint rollBackTo(Savepoint savepoint) throws SQLException;

    public SqlKind classify(String sql) {
        try {
            return product.dialect.classify(sql, this);
        } catch (SQLException cannotTell) {
            failed(cannotTell);
            return SqlKind.CONTROL;
        }
    }

    /** Called before anything but a query runs. */
    public void beforeStatement(SqlKind kind) throws SQLException {
        if (kind.defines() && product.definitionsCommit) {
            committedImplicitly = true;
            Log.LOG.warn(
                    "{} runs DDL, at which this database commits the transaction of {} and drops its savepoints. A"
                            + " rollback will not undo the work so far. Run DDL outside transactions.",
                    context.scopeName(),
                    context.name());
        }
    }

    final void warnEndedByRoutine() {
        committedImplicitly = true;
        Log.LOG.warn(
                "A stored routine or the driver's own API has committed or rolled back the transaction of {}. The"
                        + " method's outcome says nothing of the work so far. Leave the ending to the method.",
                context.name());
    }

    public void beforeExecute(Statement statement, boolean batch) throws SQLException {}

    public void afterStatement() {}

    /** Called before a statement with results is closed, at which pools and drivers drop the errors in unread ones. */
    public void beforeClose(Statement statement) throws SQLException {}

    /** Called before a statement with results runs again, which drops those errors too. */
    public void beforeRerun(Statement statement) throws SQLException {}

    public void beforeTimeoutChange(Statement statement) throws SQLException {}

    /** Called before the code gets hold of a driver's object. */
    public void beforeUnwrap() {}

    /** Called before the code works with a savepoint of its own. */
    public void beforeOwnSavepoint() {}

    /** Throws if the transaction has ended at an error that some call kept to itself. */
    void confirmAlive() throws SQLException {}

    /** The last step before the commit is sent. Throwing rolls back. */
    void beforeCommit() throws SQLException {}

    void sendCommit() throws SQLException {
        connection.commit();
    }

    void sendRollback() throws SQLException {
        connection.rollback();
        if (Pools.maySkipCalls(connection)) {
            Pools.beneath(connection).rollback();
        }
    }

    public final Connection connection() {
        return connection;
    }

    public final boolean hasSavepoints() {
        return product.hasSavepoints;
    }

    public final boolean isVendorConflict(SQLException error) {
        return Conflicts.includes(product.dialect, error.getErrorCode());
    }

    /** {@code isValid} keeps its error to itself, and that can be the one that tells of the transaction's end. */
    public final void pinged(boolean valid) {
        try {
            if (!valid) {
                failed(new SQLException("isValid() found the connection unfit for use", "08003"));
            } else if (lostTo == null) {
                confirmAlive();
            }
        } catch (SQLException failure) {
            failed(failure);
        }
    }

    /** Takes note of an error, which the code may go on to swallow. */
    public final void failed(SQLException failure) {
        if (lostTo != null) {
            return;
        }
        try {
            // Pools close a connection under their borrower on errors that they deem fatal.
            if (SqlErrors.any(failure, this::isLinkFailure) || connection.isClosed()) {
                broken = true;
                lose(failure);
            } else if (endedTransaction(failure)) {
                lose(failure);
            } else if (suspect == null || !(SqlErrors.isEcho(failure) || SqlErrors.hasState(suspect, "40"))) {
                // A conflict is kept, since a retry depends on it.
                suspect = failure;
            }
        } catch (SQLException | RuntimeException cannotTell) {
            Log.LOG.debug("The state of the transaction of {} could not be read", context.name(), cannotTell);
            broken = true;
            lose(failure);
        }
    }

    /** A rollback to a savepoint has succeeded. */
    public final void recovered() {
        suspect = null;
    }

    public final void lose(SQLException cause) {
        if (lostTo == null) {
            lostTo = cause;
        }
    }

    public final boolean isBroken() {
        return broken;
    }

    public final @Nullable SQLException lostTo() {
        return lostTo;
    }

    public final @Nullable SQLException abortCause() {
        if (lostTo != null || ended) {
            return lostTo;
        }
        try {
            if (!isAborted(suspect != null)) {
                suspect = null;
                return null;
            }
        } catch (SQLException | RuntimeException cannotTell) {
            // The engine has acted on this answer by the time it asks again, so the answer must stand.
            lose(suspect != null ? suspect : new SQLException("The transaction's state is not known", cannotTell));
            return lostTo;
        }
        suspectUnseenError();
        return suspect;
    }

    /** Errors of the driver's own API pass the guards by. */
    public final void suspectUnseenError() {
        if (suspect == null) {
            suspect = new SQLException("An error in the driver's own API aborted the transaction", "25000");
        }
    }

    public final boolean hasCommittedImplicitly() {
        return committedImplicitly;
    }

    public final void abort(Executor executor) throws SQLException {
        broken = true;
        lose(new SQLException("The connection was aborted", "08003"));
        // A pool may take an abort for the end of the loan, and commit as it resets a connection that ignored it.
        if (!isEnlisted() && !connection.isClosed()) {
            Pools.beneath(connection).abort(executor);
        }
    }

    public void releaseSavepoint(Savepoint savepoint) throws SQLException {
        if (product.cannotReleaseSavepoints) {
            return;
        }
        try {
            connection.releaseSavepoint(savepoint);
        } catch (SQLException failure) {
            if (!SqlErrors.isUnsupported(failure)) {
                throw failure;
            }
            product.cannotReleaseSavepoints = true;
            // HikariCP takes SQLState 0A000 for a broken connection.
            if (connection.isClosed()) {
                throw failure;
            }
        }
    }

    public void commit() throws CommitFailedException {
        try {
            SQLException abortCause = abortCause();
            if (abortCause != null) {
                throw abortCause;
            }
            beforeCommit();
        } catch (SQLException | RuntimeException unfit) {
            Exception rollbackFailure = tryRollback();
            throw rollbackFailure instanceof CommitFailedException inDoubt
                    ? inDoubt
                    : suppressing(
                            CommitFailedException.rolledBack(String.valueOf(unfit.getMessage()), unfit),
                            rollbackFailure);
        }
        try {
            if (!isEnlisted()) {
                sendCommit();
            }
            ended = true;
        } catch (SQLException failure) {
            throw commitFailed(failure);
        }
    }

    /** An error alone proves nothing: a driver or a wrapper can fail after the database has committed. */
    private CommitFailedException commitFailed(SQLException failure) {
        if (SqlErrors.any(failure, this::isLinkFailure)) {
            return CommitFailedException.outcomeUnknown("the link to the database was lost", failure);
        }
        String reason = failure.getMessage() + (mayBeLockWait(failure) ? SelfWaitHint.note(context) : "");
        CommitFailedException verdict;
        try {
            verdict = didNotCommit(failure)
                    ? CommitFailedException.rolledBack(reason, failure)
                    : CommitFailedException.outcomeUnknown(reason, failure);
        } catch (SQLException | RuntimeException cannotTell) {
            verdict = suppressing(CommitFailedException.outcomeUnknown(reason, failure), cannotTell);
        }
        return suppressing(verdict, tryRollback());
    }

    private @Nullable Exception tryRollback() {
        try {
            rollback();
            return null;
        } catch (SQLException | CommitFailedException | RuntimeException failure) {
            return failure;
        }
    }

    private static CommitFailedException suppressing(CommitFailedException primary, @Nullable Exception secondary) {
        if (secondary != null) {
            primary.addSuppressed(secondary);
        }
        return primary;
    }

    /** Throws {@link CommitFailedException} if the work may be committed instead. */
    public final void rollback() throws SQLException, CommitFailedException {
        if (isEnlisted()) {
            ended = true;
            return;
        }
        String doubt = doubtOfRollback();
        if (doubt != null) {
            SQLException cause = lostTo;
            throw CommitFailedException.outcomeUnknown(
                    doubt, cause != null ? cause : new SQLException("The connection is closed", "08003"));
        }
        try {
            sendRollback();
            ended = true;
        } catch (SQLException failure) {
            // A broken connection is discarded, which rolls back. Its first error has said all there is to say.
            if (!broken) {
                throw failure;
            }
        }
    }

    public void release() {
        handBack(ended && !broken);
    }

    /** Rolls back whatever is open, and releases the connection. */
    final void abandon() {
        tryRollback();
        release();
    }

    final void releaseAfterFailedBegin() {
        try {
            if (!isEnlisted() && !connection.getAutoCommit()) {
                sendRollback();
            }
            ended = true;
            // A setting that failed may have taken effect, and a pool that believes otherwise would not put it back.
            broken = Pools.maySkipCalls(connection);
        } catch (SQLException | RuntimeException failure) {
            Log.LOG.debug("The connection of {} could not be cleaned, and is discarded", context.name(), failure);
        } finally {
            release();
        }
    }
}
