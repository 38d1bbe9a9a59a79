package dev.txweave.jdbc.internal;

import dev.txweave.spi.TransactionContext;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.sql.Statement;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * SQLite. Many errors may roll back the whole transaction: ON CONFLICT ROLLBACK, an interrupt, a full disk. The driver
 * does not notice, and later statements would commit on their own.
 */
final class SqliteSession extends StandardSession {
    private static final int BUSY = 5;
    private static final int LOCKED = 6;
    private static final int INTERRUPT = 9;
    private static final int PRIMARY_CODE = 0xFF;

    private @Nullable Watchdog watchdog;
    private int busyTimeoutMillis;
    private boolean queryOnly;
    private boolean sawFailure;
    private boolean commitEndedTransaction;

    SqliteSession(Database database, Connection connection, TransactionContext context) {
        super(database, connection, context);
    }

    /** The driver refuses the hint on an open connection. */
    @Override
    void makeReadOnly() {}

    /**
     * The pragma catches the writes that the guard cannot see. It is on only while the transaction runs, because it would
     * refuse the BEGIN IMMEDIATE that the driver can be set to send before and after.
     */
    @Override
    void begin() throws SQLException {
        super.begin();
        if (refusesWrites() && queryInt("PRAGMA query_only") == 0) {
            queryOnly = true;
            execute("PRAGMA query_only = 1");
        }
    }

    @Override
    boolean endedTransaction(SQLException failure) throws SQLException {
        sawFailure = true;
        return beginIfEnded() || super.endedTransaction(failure);
    }

    /** Only BEGIN can tell. If it succeeds, it also gives the driver the transaction that it believes it has. */
    private boolean beginIfEnded() throws SQLException {
        try {
            execute("BEGIN");
            return true;
        } catch (SQLException refused) {
            if (String.valueOf(refused.getMessage()).contains("within a transaction")) {
                return false;
            }
            throw refused;
        }
    }

    @Override
    boolean isAborted(boolean afterFailure) {
        return false;
    }

    /** The driver's query timeout only bounds waits for a lock, and would lengthen them if it were the longer one. */
    @Override
    public void limit(Statement statement, int seconds) throws SQLException {
        if (watchdog == null) {
            busyTimeoutMillis = queryInt("PRAGMA busy_timeout");
            watchdog = new Watchdog(connection.createStatement());
        }
        if (seconds * 1000L < busyTimeoutMillis) {
            statement.setQueryTimeout(seconds);
        }
        watchdog.interruptIn(Math.min(TimeUnit.SECONDS.toNanos(seconds), context.remainingNanos()));
    }

    /** A query does most of its work as its rows are read, so the deadline stays watched. */
    @Override
    public void afterStatement() {
        if (watchdog != null) {
            watchdog.interruptIn(context.remainingNanos());
        }
    }

    private void prepareToEnd() throws SQLException {
        Watchdog running = watchdog;
        watchdog = null;
        if (running != null) {
            running.close();
        }
        if (queryOnly) {
            execute("PRAGMA query_only = 0");
        }
    }

    @Override
    void beforeCommit() throws SQLException {
        prepareToEnd();
    }

    /** The driver begins the next transaction as part of {@code commit()}, and can fail at that after committing. */
    @Override
    void sendCommit() throws SQLException {
        try {
            connection.commit();
        } catch (SQLException failure) {
            commitEndedTransaction = true;
            try {
                commitEndedTransaction = beginIfEnded();
            } catch (SQLException cannotTell) {
                failure.addSuppressed(cannotTell);
                throw failure;
            }
            // A COMMIT that is itself busy leaves the transaction open.
            if (!commitEndedTransaction || !hasCode(failure, BUSY)) {
                throw failure;
            }
        }
    }

    @Override
    boolean mayHaveCommitted(SQLException failure) {
        return commitEndedTransaction;
    }

    @Override
    void sendRollback() throws SQLException {
        prepareToEnd();
        if (sawFailure) {
            beginIfEnded();
        }
        connection.rollback();
    }

    @Override
    public void release() {
        if (watchdog != null) {
            watchdog.stop();
        }
        super.release();
    }

    @Override
    public boolean isVendorConflict(SQLException error) {
        return hasCode(error, BUSY) || hasCode(error, LOCKED);
    }

    @Override
    public boolean mayBeLockWait(SQLException failure) {
        return isVendorConflict(failure) || hasCode(failure, INTERRUPT);
    }

    @Override
    public Savepoint setSavepoint(int depth) throws SQLException {
        return setNamedSavepoint(depth);
    }

    private static boolean hasCode(SQLException error, int code) {
        return (error.getErrorCode() & PRIMARY_CODE) == code;
    }
}
