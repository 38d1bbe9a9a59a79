package dev.txweave.jdbc.internal;

import dev.txweave.spi.TransactionContext;
import java.sql.Connection;
import java.sql.SQLException;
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
    private static final DriverMethod HAS_RUN_SQL =
            new DriverMethod("org.sqlite.SQLiteConnection", "isFirstStatementExecuted");

    private @Nullable Watchdog watchdog;
    private int busyTimeoutMillis;
    private boolean busyTimeoutChanged;
    private boolean queryOnly;
    private boolean outlivedCommit;

    SqliteSession(Product product, Connection connection, TransactionContext context) {
        super(product, connection, context);
    }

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
        // An interrupt that is meant for the failed statement must not hit the next one.
        afterStatement();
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

    /** Throws the failure itself if that cannot be found out. */
    private boolean endedDespite(SQLException failure) throws SQLException {
        try {
            return beginIfEnded();
        } catch (SQLException cannotTell) {
            failure.addSuppressed(cannotTell);
            throw failure;
        }
    }

    @Override
    boolean isAborted(boolean afterFailure) {
        return false;
    }

    /**
     * An interrupt stops work, but not a wait for a lock. The pragma bounds that, unless the statement has a query
     * timeout, which the driver puts in its place for anything but a batch.
     */
    @Override
    public void limit(Statement statement, int seconds) throws SQLException {
        if (watchdog == null) {
            busyTimeoutMillis = queryInt("PRAGMA busy_timeout");
            watchdog = new Watchdog(connection.createStatement());
        }
        long nanos = Math.min(TimeUnit.SECONDS.toNanos(seconds), context.remainingNanos());
        long millis = Math.max(0, TimeUnit.NANOSECONDS.toMillis(nanos)) + 1;
        busyTimeoutChanged |= millis < busyTimeoutMillis;
        if (busyTimeoutChanged) {
            execute("PRAGMA busy_timeout = " + Math.min(millis, busyTimeoutMillis));
        }
        if (statement.getQueryTimeout() > seconds) {
            statement.setQueryTimeout(seconds);
        }
        watchdog.interruptIn(nanos);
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
        if (busyTimeoutChanged) {
            execute("PRAGMA busy_timeout = " + busyTimeoutMillis);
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
            // A wrapper can fail after the driver has committed and begun anew, which only the driver can tell.
            boolean sameTransaction =
                    SqlErrors.isFrom("org.sqlite.", failure) || Boolean.TRUE.equals(HAS_RUN_SQL.call(connection));
            boolean ended = endedDespite(failure);
            outlivedCommit = sameTransaction && !ended;
            // A COMMIT that is itself busy leaves the transaction open.
            if (!ended || !hasCode(failure, BUSY)) {
                throw failure;
            }
        }
    }

    @Override
    boolean didNotCommit(SQLException failure) {
        return outlivedCommit;
    }

    /** The driver throws if the database has rolled back already, and if it is busy for the BEGIN that follows. */
    @Override
    void sendRollback() throws SQLException {
        prepareToEnd();
        try {
            super.sendRollback();
        } catch (SQLException failure) {
            if (!endedDespite(failure)) {
                throw failure;
            }
        }
    }

    @Override
    public void release() {
        if (watchdog != null) {
            watchdog.stop();
        }
        super.release();
    }

    static boolean isBusy(int code) {
        return (code & PRIMARY_CODE) == BUSY || (code & PRIMARY_CODE) == LOCKED;
    }

    @Override
    public boolean mayBeLockWait(SQLException failure) {
        return isBusy(failure.getErrorCode()) || hasCode(failure, INTERRUPT);
    }

    @Override
    boolean hasKnownSavepoints() {
        return true;
    }

    private static boolean hasCode(SQLException error, int code) {
        return (error.getErrorCode() & PRIMARY_CODE) == code;
    }
}
