package dev.txweave.jdbc;

import dev.txweave.spi.TransactionContext;
import java.sql.SQLException;

/** The guards' errors, each with its standard SQLState, the method concerned and the fix. */
final class Refusals {
    private static final String NO_CONNECTION = "08003";
    private static final String INVALID_STATE = "25000";
    private static final String TRANSACTION_ACTIVE = "25001";
    private static final String READ_ONLY = "25006";
    private static final String INVALID_TERMINATION = "2D000";

    private Refusals() {}

    static SQLException closed() {
        return new SQLException("This connection is closed. Get another from the DataSource.", NO_CONNECTION);
    }

    static SQLException ended(TransactionContext context) {
        return new SQLException(
                "This connection belonged to the transaction of " + context.name() + ", which has ended. Nothing was"
                        + " done. Get a connection from the DataSource each time, and keep none beyond the method.",
                NO_CONNECTION);
    }

    static SQLException otherThread(TransactionContext context, Thread owner) {
        return new SQLException(
                "This connection belongs to the transaction of " + context.name() + " on " + owner + ", and was used on"
                        + " " + Thread.currentThread() + ". Nothing was done. Give each thread its own transaction.",
                INVALID_STATE);
    }

    static SQLException suspended(TransactionContext context) {
        return new SQLException(
                "This connection belongs to the transaction of " + context.name() + ", which is suspended while an"
                        + " inner REQUIRES_NEW or NOT_SUPPORTED scope runs. Nothing was done. In that scope, get a new"
                        + " connection from the DataSource, or a new handle or session from your data library.",
                INVALID_STATE);
    }

    static SQLException takenOutside(TransactionContext context) {
        return new SQLException(
                "This connection was taken outside the transaction of " + context.name() + ", so its SQL would commit"
                        + " on its own. Nothing was done. Get the connection inside " + context.scopeName()
                        + ", or use the pool itself for work that is meant to stay apart.",
                INVALID_STATE);
    }

    static SQLException outsideScopes() {
        return new SQLException(
                "SQL that may write was refused, because its manager has no scope open on " + Thread.currentThread()
                        + " and refuseWritesOutsideScopes is on. Nothing was done. Likely causes: a missing"
                        + " @Transactional; another thread, as in a parallel stream; another manager's transaction; an"
                        + " after-commit callback. Write in a transactional method, or in a SUPPORTS one to commit each"
                        + " statement alone.",
                INVALID_STATE);
    }

    static SQLException otherCredentials(TransactionContext context) {
        return new SQLException(
                "A connection with other credentials cannot be part of the transaction of " + context.name()
                        + ". Nothing was done. Call getConnection() with no arguments, or use the pool itself for work that stays apart.",
                INVALID_STATE);
    }

    static SQLException aborted(TransactionContext context, SQLException cause) {
        return new SQLException(
                "The transaction of " + context.name() + " takes no more work and will roll back, because of an"
                        + " earlier error. Let that error leave the method, and run the whole method again: "
                        + cause.getMessage(),
                INVALID_STATE,
                cause);
    }

    static SQLException control(String what, TransactionContext context) {
        return new SQLException(
                what + " is refused in " + context.scopeName() + ": the transaction ends when " + context.name()
                        + " does. Nothing was committed. Remove the call, or use REQUIRES_NEW for work that must"
                        + " commit apart.",
                INVALID_TERMINATION);
    }

    static SQLException rollback(String what, TransactionContext context) {
        return new SQLException(
                what + " is refused in " + context.scopeName() + ", and the whole transaction of " + context.name()
                        + " will roll back. Throw an exception or call setRollbackOnly() instead.",
                INVALID_TERMINATION);
    }

    static SQLException alreadyCommitted() {
        return new SQLException(
                "There is nothing left to roll back: with no transaction open, txweave turned auto-commit on, so each"
                        + " statement has been committed. Make the method @Transactional, or call setAutoCommit(false)"
                        + " before the work.",
                INVALID_TERMINATION);
    }

    static SQLException setting(String attribute, TransactionContext context) {
        return new SQLException(
                attribute + " cannot change in the middle of the transaction of " + context.name()
                        + ". Nothing was changed. Set it on that method's @Transactional or definition.",
                TRANSACTION_ACTIVE);
    }

    static SQLException write(TransactionContext context) {
        return new SQLException(
                "The transaction of " + context.name() + " is read-only, so a write in " + context.scopeName()
                        + " was refused. Remove readOnly, or write in a REQUIRES_NEW method.",
                READ_ONLY);
    }
}
