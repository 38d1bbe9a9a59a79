package dev.txweave.jdbc;

import dev.txweave.CannotCreateTransactionException;
import dev.txweave.jdbc.internal.Database;
import dev.txweave.jdbc.internal.PoolWait;
import dev.txweave.jdbc.internal.SelfWaitHint;
import dev.txweave.jdbc.internal.Session;
import dev.txweave.spi.BackendSavepoint;
import dev.txweave.spi.BackendTransaction;
import dev.txweave.spi.CommitFailedException;
import dev.txweave.spi.TransactionContext;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One transaction's connection, from the moment that it is first needed until it is back in its pool. */
final class JdbcTransaction implements BackendTransaction {
    private final Database database;
    private final TransactionContext context;

    /** The one thread that may use the connection; null once the transaction is ending. */
    private @Nullable Thread thread = Thread.currentThread();

    private @Nullable Session session;
    private boolean suspended;

    /** For a framework whose libraries keep their connection across an inner transaction. */
    boolean worksWhileSuspended;

    /** Whether {@link PoolWait} counts the connection as held by this thread. */
    private boolean counted;

    /** Whether the code has got hold of a driver's object, whose errors the guards do not see. */
    boolean lentDriverObject;

    /** The end of the chain of statements that are open. */
    @Nullable
    GuardedStatement latestStatement;

    /** Savepoints that were asked for before there was a connection to make them on. */
    private @Nullable List<JdbcSavepoint> deferredSavepoints;

    JdbcTransaction(Database database, TransactionContext context) {
        this.database = database;
        this.context = context;
    }

    Connection newHandle() throws SQLException {
        checkUsable();
        return new TransactionConnection(this, (session != null ? session : borrow()).connection());
    }

    private Session borrow() {
        context.checkDeadline();
        Session borrowed;
        try {
            borrowed = database.begin(context);
        } catch (SQLException failure) {
            throw new CannotCreateTransactionException(
                    context.name() + " could not get a connection and begin on it, so it has done no work: "
                            + failure.getMessage() + (PoolWait.namesHolders(failure) ? "" : SelfWaitHint.note(context)),
                    failure);
        }
        session = borrowed;
        countAsHeld(suspended || database.isShared());
        if (deferredSavepoints != null) {
            makeDeferredSavepoints(borrowed, deferredSavepoints);
        }
        return borrowed;
    }

    /** Only while its thread can borrow another, so that a transaction which needs one connection pays nothing. */
    private void countAsHeld(boolean held) {
        if (held != counted && session != null) {
            counted = held;
            PoolWait.setHeld(session, held);
        }
    }

    private void makeDeferredSavepoints(Session borrowed, List<JdbcSavepoint> deferred) {
        deferredSavepoints = null;
        try {
            for (JdbcSavepoint savepoint : deferred) {
                savepoint.make(borrowed);
            }
        } catch (SQLException | RuntimeException failure) {
            // Scopes are already running that count on these savepoints.
            borrowed.lose(new SQLException("A savepoint could not be made", failure));
            throw new CannotCreateTransactionException(
                    context.scopeName() + " could not make its savepoint, so the whole transaction will roll back."
                            + " Deal with the cause and run it again: " + failure.getMessage(),
                    failure);
        }
    }

    @Override
    public BackendSavepoint createSavepoint(int depth) throws SQLException {
        if (session == null && !database.isKnownToHaveSavepoints()) {
            borrow();
        }
        if (session != null && !session.hasSavepoints()) {
            throw new UnsupportedOperationException("the JDBC driver has no savepoints");
        }
        JdbcSavepoint savepoint = new JdbcSavepoint(this, depth);
        if (session != null) {
            savepoint.make(session);
        } else {
            deferredSavepoints = Objects.requireNonNullElseGet(deferredSavepoints, ArrayList::new);
            deferredSavepoints.add(savepoint);
        }
        return savepoint;
    }

    void dropDeferredSavepoints(int fromDepth) {
        if (deferredSavepoints != null && fromDepth < deferredSavepoints.size()) {
            deferredSavepoints.subList(fromDepth, deferredSavepoints.size()).clear();
        }
    }

    @Override
    public void commit() throws CommitFailedException {
        closeHandles();
        if (session != null) {
            if (lentDriverObject) {
                session.suspectUnseenError();
            }
            session.commit();
        }
    }

    @Override
    public void rollback() throws SQLException, CommitFailedException {
        closeHandles();
        if (session != null) {
            session.rollback();
        }
    }

    /** Closing a statement can still surface an error, such as a deadlock in rows that were being streamed. */
    private void closeHandles() {
        thread = null;
        while (latestStatement != null) {
            try {
                latestStatement.closeNow();
            } catch (SQLException failure) {
                session().failed(failure);
            } catch (RuntimeException failure) {
                session().lose(new SQLException("A statement could not be closed", failure));
            }
        }
    }

    @Override
    public void release() {
        thread = null;
        countAsHeld(false);
        if (session != null) {
            session.release();
        }
    }

    @Override
    public @Nullable Throwable abortCause() {
        return session == null ? null : session.abortCause();
    }

    @Override
    public boolean isConflict(Throwable failure) {
        // Running the body again would repeat the work that DDL has committed.
        if (session != null && session.hasCommittedImplicitly()) {
            return false;
        }
        // Only letting go of a connection can end a pool deadlock. An inner transaction may have done that.
        if (session == null && PoolWait.stillBlocks(failure)) {
            return false;
        }
        if (BackendTransaction.super.isConflict(failure)) {
            return true;
        }
        return failure instanceof SQLException sql
                && (session != null ? session.isVendorConflict(sql) : database.isVendorConflict(sql));
    }

    @Override
    public void suspend() {
        suspended = true;
        countAsHeld(true);
    }

    @Override
    public void resume() {
        suspended = false;
        countAsHeld(database.isShared());
    }

    @Override
    public String heldResources() {
        return session == null ? "no connection" : "the connection " + session.connection();
    }

    TransactionContext context() {
        return context;
    }

    /** The session of a transaction that has handed out a connection. */
    Session session() {
        return Objects.requireNonNull(session);
    }

    boolean isUsableHere() {
        return thread == Thread.currentThread();
    }

    boolean isEnding() {
        return thread == null;
    }

    void checkUsable() throws SQLException {
        if (!isUsableHere()) {
            throw thread == null ? Refusals.ended(context) : Refusals.otherThread(context, thread);
        }
    }

    /** Checks that work done now would be part of the transaction that the calling code believes it is in. */
    void checkTakesWork() throws SQLException {
        if (suspended && !worksWhileSuspended) {
            throw Refusals.suspended(context);
        }
        context.checkDeadline();
        SQLException lostTo = session().lostTo();
        if (lostTo != null) {
            throw Refusals.aborted(context, lostTo);
        }
    }
}
