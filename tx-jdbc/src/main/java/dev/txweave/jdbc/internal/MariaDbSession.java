package dev.txweave.jdbc.internal;

import dev.txweave.spi.TransactionContext;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.util.OptionalInt;

/**
 * MariaDB and MySQL. InnoDB answers a few errors by rolling back the whole transaction, and the next statement then
 * quietly starts another.
 */
final class MariaDbSession extends StandardSession {
    private static final int RECORD_CHANGED = 1020;
    private static final int ERROR_DURING_COMMIT = 1180;
    private static final int LOCK_WAIT_TIMEOUT = 1205;
    private static final int LOCK_TABLE_FULL = 1206;
    private static final int QUERY_INTERRUPTED = 1317;
    private static final int CONNECTION_KILLED = 1927;
    private static final int STATEMENT_TIMEOUT = 1969;
    private static final int MYSQL_STATEMENT_TIMEOUT = 3024;

    private boolean batchRunning;

    MariaDbSession(Database database, Connection connection, TransactionContext context) {
        super(database, connection, context);
    }

    /**
     * START TRANSACTION takes one round trip, where turning auto-commit off and on again takes two. Only MariaDB's
     * driver lets a connection in auto-commit mode commit.
     */
    @Override
    void begin() throws SQLException {
        if (context.isReadOnly() && !refusesWrites()) {
            makeReadOnly();
        }
        if (!database.driverName().startsWith("MariaDB")) {
            turnOffAutoCommit();
        }
        OptionalInt level = context.isolationLevel();
        if (level.isPresent()) {
            setIsolationBySql(level.getAsInt());
        }
        // SET TRANSACTION waits for the next transaction, which could be the next borrower's, so one is started.
        if (refusesWrites() || level.isPresent() || connection.getAutoCommit()) {
            execute(refusesWrites() ? "START TRANSACTION READ ONLY" : "START TRANSACTION");
        }
    }

    /** As SQL, because the driver skips {@code rollback()} when no transaction has started. */
    @Override
    void undoFailedBegin() throws SQLException {
        execute("ROLLBACK");
    }

    @Override
    public SqlKind classify(String sql) {
        return SqlKind.of(sql, true);
    }

    /** The server refuses writes itself, but DDL would first commit, and so end the read-only transaction. */
    @Override
    public boolean mustRefuseAsWrite(SqlKind kind) {
        return kind.defines() && refusesWrites();
    }

    /** Anything but plain DML can end the transaction unseen. What follows must then not commit on its own. */
    @Override
    public void beforeStatement(SqlKind kind) throws SQLException {
        if (kind != SqlKind.WRITE) {
            turnOffAutoCommit();
        }
        if (kind != SqlKind.TEMPORARY_DEFINITION) {
            super.beforeStatement(kind);
        }
    }

    @Override
    public void beforeUnguardedUse() throws SQLException {
        turnOffAutoCommit();
    }

    /**
     * The driver sends a whole batch before it reads any reply, so statements run on after a deadlock, and it reports
     * only the first error. A savepoint that outlives a failed batch proves that no later error ended the transaction.
     */
    @Override
    public void beforeBatch() throws SQLException {
        turnOffAutoCommit();
        execute("SAVEPOINT txweave_batch");
        batchRunning = true;
    }

    @Override
    public void afterStatement() {
        batchRunning = false;
    }

    @Override
    boolean endedTransaction(SQLException failure) throws SQLException {
        if (super.endedTransaction(failure) || hasCode(failure, RECORD_CHANGED) || hasCode(failure, LOCK_TABLE_FULL)) {
            return true;
        }
        if (batchRunning) {
            // Throws if the savepoint is gone.
            execute("RELEASE SAVEPOINT txweave_batch");
            return false;
        }
        return hasCode(failure, LOCK_WAIT_TIMEOUT) && queryInt("SELECT @@innodb_rollback_on_timeout") != 0;
    }

    /** By SQLState alone: the driver also uses its connection exceptions for errors that merely have no other class. */
    @Override
    boolean isLinkFailure(SQLException error) {
        return SqlErrors.hasState(error, "08") || error.getErrorCode() == CONNECTION_KILLED;
    }

    @Override
    boolean isAborted(boolean afterFailure) {
        return false;
    }

    @Override
    boolean mayHaveCommitted(SQLException failure) {
        return hasCode(failure, ERROR_DURING_COMMIT)
                || hasCode(failure, QUERY_INTERRUPTED)
                || super.mayHaveCommitted(failure);
    }

    @Override
    public boolean isVendorConflict(SQLException error) {
        return error.getErrorCode() == RECORD_CHANGED;
    }

    @Override
    public boolean mayBeLockWait(SQLException failure) {
        return hasCode(failure, LOCK_WAIT_TIMEOUT)
                || hasCode(failure, STATEMENT_TIMEOUT)
                || hasCode(failure, MYSQL_STATEMENT_TIMEOUT)
                || super.mayBeLockWait(failure);
    }

    @Override
    public Savepoint setSavepoint(int depth) throws SQLException {
        return setNamedSavepoint(depth);
    }

    private static boolean hasCode(SQLException failure, int code) {
        return SqlErrors.any(failure, error -> error.getErrorCode() == code);
    }
}
