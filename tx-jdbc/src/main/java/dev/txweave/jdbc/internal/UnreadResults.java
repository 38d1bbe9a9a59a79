package dev.txweave.jdbc.internal;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;

/** Brings out the errors in the results that the code has left unread, which pools and drivers would drop. */
public final class UnreadResults {

    private UnreadResults() {}

    /** Most pools do not know when {@code closeOnCompletion} has closed the driver's statement. */
    public static boolean isOpen(Statement statement) throws SQLException {
        if (statement.isClosed()) {
            return false;
        }
        try {
            statement.getMaxRows();
            return true;
        } catch (SQLException closed) {
            if (SqlErrors.hasState(closed, "08")) {
                throw closed;
            }
            return false;
        }
    }

    /**
     * Reads to the end of an open statement's results, so that an error among them is thrown. It takes no result set:
     * c3p0 would wrap it a second time, and throw an {@code InternalError} when both are closed.
     */
    static void finish(Statement statement) throws SQLException {
        boolean rows;
        do {
            rows = statement.getMoreResults();
        } while (isOpen(statement) && (rows || statement.getUpdateCount() != -1));
    }

    /** For MariaDB and MySQL. Past the pool: c3p0 answers an error with a ping, at which a driver that is out of step hangs. */
    static void finishStream(Statement statement) throws SQLException {
        int fetchSize = statement.getFetchSize();
        if (fetchSize == 0) {
            return;
        }
        Statement driver = Pools.unwrap(statement, Statement.class);
        if (fetchSize == Integer.MIN_VALUE) {
            finishAndCloseLast(driver);
        } else {
            finish(driver);
        }
    }

    /** Version 8 of MySQL's driver takes no other statement until the last stream is closed, even a failed one. */
    private static void finishAndCloseLast(Statement statement) throws SQLException {
        ResultSet last = null;
        try {
            boolean rows;
            do {
                ResultSet current = statement.getResultSet();
                last = current != null ? current : last;
                rows = statement.getMoreResults();
            } while (isOpen(statement) && (rows || statement.getUpdateCount() != -1));
        } finally {
            if (last != null) {
                last.close();
            }
        }
    }
}
