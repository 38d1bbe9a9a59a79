package dev.txweave.jdbc.internal;

import dev.txweave.jdbc.internal.sql.SqlKind;
import dev.txweave.spi.TransactionContext;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.sql.Statement;
import java.util.OptionalInt;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * MariaDB and MySQL. InnoDB answers a few errors by rolling back the whole transaction, and the next statement then
 * quietly starts another.
 *
 * <p>START TRANSACTION takes one round trip, where turning auto-commit off and on again takes two. So auto-commit stays
 * on for as long as each statement's outcome is seen before the next one is sent.
 */
final class MariaDbSession extends StandardSession {
    private static final int RECORD_CHANGED = 1020;
    private static final int LOCK_WAIT_TIMEOUT = 1205;
    private static final int LOCK_TABLE_FULL = 1206;
    private static final int QUERY_INTERRUPTED = 1317;
    private static final int CONNECTION_KILLED = 1927;
    private static final int STATEMENT_TIMEOUT = 1969;
    private static final int MYSQL_STATEMENT_TIMEOUT = 3024;

    /** Any number that no query of the application is likely to start its result with. */
    private static final int ECHO = 1_954_052_215;

    private @Nullable Watchdog batchTimer;
    private boolean batchRunning;
    private boolean streamed;

    /** Whether the batches' savepoint is the latest one, so that releasing it would take no other along. */
    private boolean marked;

    /** Made by SQL, because the driver refuses savepoints in auto-commit mode. */
    private record SqlSavepoint(int getSavepointId) implements Savepoint {
        @Override
        public String getSavepointName() {
            return savepointName(getSavepointId);
        }
    }

    MariaDbSession(Database database, Connection connection, TransactionContext context) {
        super(database, connection, context);
    }

    @Override
    void begin() throws SQLException {
        if (context.isReadOnly() && !refusesWrites()) {
            makeReadOnly();
        }
        if (!commitsInAutoCommitMode()) {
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

    /** The server refuses writes itself, but DDL would first commit, and so end the read-only transaction. */
    @Override
    public boolean mustRefuseAsWrite(SqlKind kind) {
        return kind.defines() && refusesWrites();
    }

    /** Anything but plain DML can end the transaction unseen. What follows must then not commit on its own. */
    @Override
    public void beforeStatement(SqlKind kind) throws SQLException {
        if (kind != SqlKind.WRITE) {
            beforeUnguardedUse();
        }
        if (kind != SqlKind.TEMPORARY_DEFINITION) {
            super.beforeStatement(kind);
        }
    }

    @Override
    public void beforeUnguardedUse() throws SQLException {
        marked = false;
        turnOffAutoCommit();
    }

    /**
     * The driver sends a whole batch before it reads any reply, so statements run on after a deadlock, and it reports
     * only the first error. A savepoint that outlives a failed batch proves that no later error ended the transaction.
     * Likewise it sends the next statement before it reads the rest of a streamed result.
     */
    @Override
    public void beforeExecute(Statement statement, boolean batch) throws SQLException {
        streamed = streamed || statement.getFetchSize() != 0;
        if (batch || streamed) {
            turnOffAutoCommit();
        }
        if (batch && !marked) {
            execute("SAVEPOINT txweave_batch");
            marked = true;
        }
        batchRunning = batch;
        // The driver times each entry of a prepared batch apart, and those of a plain one not at all.
        if (batch && context.hasDeadline() && hasMariaDbDriver()) {
            batchTimer = new Watchdog(statement);
            batchTimer.interruptIn(TimeUnit.SECONDS.toNanos(statement.getQueryTimeout()));
        }
    }

    @Override
    public void afterStatement() {
        batchRunning = false;
        stopBatchTimer();
    }

    private void stopBatchTimer() {
        if (batchTimer != null) {
            batchTimer.stop();
            batchTimer = null;
        }
    }

    @Override
    boolean endedTransaction(SQLException failure) throws SQLException {
        stopBatchTimer();
        // After an error in the rest of a streamed result, the driver takes each reply for the next statement's.
        if (streamed && hasMariaDbDriver() && queryInt("SELECT " + ECHO) != ECHO) {
            throw new SQLException("The driver is out of step with the server");
        }
        if (super.endedTransaction(failure) || hasCode(failure, RECORD_CHANGED) || hasCode(failure, LOCK_TABLE_FULL)) {
            return true;
        }
        if (batchRunning && marked) {
            marked = false;
            return !succeeds("RELEASE SAVEPOINT txweave_batch");
        }
        return hasCode(failure, LOCK_WAIT_TIMEOUT) && queryInt("SELECT @@innodb_rollback_on_timeout") != 0;
    }

    /**
     * By SQLState alone: the driver also uses its connection exceptions for errors that merely have no other class.
     * 25S03 is its word for having failed over to another server.
     */
    @Override
    boolean isLinkFailure(SQLException error) {
        return SqlErrors.hasState(error, "08")
                || SqlErrors.hasState(error, "25S03")
                || error.getErrorCode() == CONNECTION_KILLED;
    }

    @Override
    boolean isAborted(boolean afterFailure) {
        return false;
    }

    /** MySQL has no such variable, which leaves the outcome unknown. */
    @Override
    boolean didNotCommit(SQLException failure) throws SQLException {
        return super.didNotCommit(failure) || queryInt("SELECT @@in_transaction") != 0;
    }

    @Override
    public boolean mayBeLockWait(SQLException failure) {
        return hasCode(failure, LOCK_WAIT_TIMEOUT)
                || hasCode(failure, QUERY_INTERRUPTED)
                || hasCode(failure, STATEMENT_TIMEOUT)
                || hasCode(failure, MYSQL_STATEMENT_TIMEOUT)
                || super.mayBeLockWait(failure);
    }

    static boolean isConflict(SQLException error) {
        return error.getErrorCode() == RECORD_CHANGED;
    }

    @Override
    public Savepoint setSavepoint(int depth) throws SQLException {
        Savepoint savepoint = new SqlSavepoint(depth);
        send("SAVEPOINT ", savepoint);
        return savepoint;
    }

    @Override
    public Savepoint rollBackTo(Savepoint savepoint) throws SQLException {
        send("ROLLBACK TO SAVEPOINT ", savepoint);
        return savepoint;
    }

    @Override
    public void releaseSavepoint(Savepoint savepoint) throws SQLException {
        send("RELEASE SAVEPOINT ", savepoint);
    }

    private void send(String command, Savepoint savepoint) throws SQLException {
        marked = false;
        execute(command + savepoint.getSavepointName());
    }

    private boolean succeeds(String sql) {
        try {
            execute(sql);
            return true;
        } catch (SQLException refused) {
            return false;
        }
    }

    /** JDBC forbids that. MariaDB's driver allows it and HikariCP passes it on, but another pool need not. */
    private boolean commitsInAutoCommitMode() {
        String type = connection.getClass().getName();
        return hasMariaDbDriver() && (type.startsWith("com.zaxxer.hikari.") || type.startsWith("org.mariadb."));
    }

    private boolean hasMariaDbDriver() {
        return database.driverName().startsWith("MariaDB");
    }

    private static boolean hasCode(SQLException failure, int code) {
        return SqlErrors.any(failure, error -> error.getErrorCode() == code);
    }
}
