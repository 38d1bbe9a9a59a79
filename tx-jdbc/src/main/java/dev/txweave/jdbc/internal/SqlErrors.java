package dev.txweave.jdbc.internal;

import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.SQLNonTransientConnectionException;
import java.sql.SQLRecoverableException;
import java.sql.SQLTransientConnectionException;
import java.util.Locale;
import java.util.function.Predicate;

/** Reads drivers' exceptions by the standard's SQLStates. */
final class SqlErrors {

    private SqlErrors() {}

    /** Whether any link fits. A batch's weightiest error can be anywhere among its causes and next exceptions. */
    static boolean any(SQLException failure, Predicate<SQLException> test) {
        for (Throwable link : failure) {
            if (link instanceof SQLException sql && test.test(sql)) {
                return true;
            }
        }
        return false;
    }

    /** Whether the error is the driver's own, and not that of a pool or a wrapper. */
    static boolean isFrom(String driverPackage, SQLException failure) {
        return any(failure, error -> error.getClass().getName().startsWith(driverPackage));
    }

    /** Older drivers say so only in words. */
    static boolean isUnsupported(SQLException failure) {
        String message = String.valueOf(failure.getMessage()).toLowerCase(Locale.ROOT);
        return failure instanceof SQLFeatureNotSupportedException
                || hasState(failure, "0A")
                || message.contains("not supported")
                || message.contains("unsupported");
    }

    static boolean hasState(SQLException failure, String prefix) {
        String state = failure.getSQLState();
        return state != null && state.startsWith(prefix);
    }

    /** Whether the error only says that an earlier one has aborted the transaction. */
    static boolean isEcho(SQLException failure) {
        return hasState(failure, "25P02") || hasState(failure, "25000");
    }

    /** 57P is PostgreSQL, or one of its forks, ending the session. */
    static boolean isConnectionFailure(SQLException failure) {
        return hasState(failure, "08")
                || hasState(failure, "57P")
                || failure instanceof SQLNonTransientConnectionException
                || failure instanceof SQLTransientConnectionException
                || failure instanceof SQLRecoverableException
                || failure.getCause() instanceof SocketException
                || failure.getCause() instanceof SocketTimeoutException;
    }
}
