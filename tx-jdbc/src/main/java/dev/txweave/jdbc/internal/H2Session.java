package dev.txweave.jdbc.internal;

import dev.txweave.spi.TransactionContext;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** H2. A deadlock or conflict rolls back the whole transaction; any other error undoes only its statement. */
final class H2Session extends StandardSession {
    /** Connection broken, database closed, and database shut down or session killed. */
    private static final Set<Integer> LINK_FAILURES = Set.of(90067, 90098, 90121);

    private static final int UNREAD = -1;

    private boolean queryTimeoutSaved;
    private int lockTimeoutMillis = UNREAD;
    private boolean lockTimeoutChanged;

    H2Session(Product product, Connection connection, TransactionContext context) {
        super(product, connection, context);
    }

    /** H2 has no read-only transactions. The guard refuses plain writes, and this finds those hidden in queries. */
    @Override
    void beforeCommit() throws SQLException {
        if (refusesWrites() && hasUncommittedWork()) {
            throw new SQLException("the transaction is read-only, but it changed or locked rows", "25006");
        }
    }

    @Override
    boolean didNotCommit(SQLException failure) throws SQLException {
        return super.didNotCommit(failure) || hasUncommittedWork();
    }

    /** Not from INFORMATION_SCHEMA, whose columns depend on the version and the settings. */
    private boolean hasUncommittedWork() throws SQLException {
        return queryInt("SELECT CASE WHEN TRANSACTION_ID() IS NULL THEN 0 ELSE 1 END") != 0;
    }

    @Override
    boolean isLinkFailure(SQLException error) {
        return endsSession(error);
    }

    static boolean endsSession(SQLException error) {
        return LINK_FAILURES.contains(error.getErrorCode()) || SqlErrors.hasState(error, "08");
    }

    @Override
    boolean isAborted(boolean afterFailure) {
        return false;
    }

    /** A query timeout belongs to the session, not the statement, so it would reach the next borrower. */
    @Override
    public void beforeTimeoutChange(Statement statement) throws SQLException {
        if (!queryTimeoutSaved) {
            int before = statement.getQueryTimeout();
            queryTimeoutSaved = true;
            onRelease(() -> {
                try (Statement any = connection.createStatement()) {
                    any.setQueryTimeout(before);
                }
            });
        }
    }

    /** A wait for a lock ignores the query timeout, and has a timeout of its own. */
    @Override
    public void limit(Statement statement, int seconds) throws SQLException {
        super.limit(statement, seconds);
        if (lockTimeoutMillis == UNREAD) {
            lockTimeoutMillis = queryInt("SELECT LOCK_TIMEOUT()");
        }
        long millis = Math.min(seconds * 1000L, TimeUnit.NANOSECONDS.toMillis(context.remainingNanos()) + 1);
        if (millis < lockTimeoutMillis && !lockTimeoutChanged) {
            lockTimeoutChanged = true;
            onRelease(() -> execute("SET LOCK_TIMEOUT " + lockTimeoutMillis));
        }
        if (lockTimeoutChanged) {
            execute("SET LOCK_TIMEOUT " + Math.min(Math.max(1, millis), lockTimeoutMillis));
        }
    }

    @Override
    boolean hasKnownSavepoints() {
        return true;
    }
}
