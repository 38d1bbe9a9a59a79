package dev.txweave.jdbc.internal;

import java.sql.SQLException;
import java.util.Set;

/** The errors of MariaDB and MySQL, as their two drivers report them. */
final class MariaDbErrors {
    static final int ENGINE_HAS_NO_SAVEPOINTS = 1178;
    static final int NO_SUCH_SAVEPOINT = 1305;
    static final int TRANSACTION_IN_PROGRESS = 1568;

    private static final int LOCK_WAIT_TIMEOUT = 1205;
    private static final int SIGNAL = 1644;
    private static final int CONNECTION_KILLED = 1927;

    /** A snapshot conflict, a full lock table and a deadlock. */
    private static final Set<Integer> WHOLE_ROLLBACKS = Set.of(1020, 1206, 1213);

    /** Beside a lock's: an interrupt, and MariaDB's and MySQL's statement timeouts. */
    private static final Set<Integer> TIMEOUTS = Set.of(LOCK_WAIT_TIMEOUT, 1317, 1969, 3024);

    private MariaDbErrors() {}

    /** The drivers' own errors have the code 0 or -1. */
    static boolean isFromServer(SQLException failure) {
        return SqlErrors.any(failure, error -> error.getErrorCode() != 0 && error.getErrorCode() != -1);
    }

    /** MySQL's driver refuses a call so, with nothing sent: a missing parameter, a statement beside a stream. */
    static boolean isMisuse(SQLException failure) {
        return SqlErrors.hasState(failure, "S1") || SqlErrors.hasState(failure, "07");
    }

    /**
     * These suffice to say that the transaction has ended; no error suffices to say that it lives. MySQL's driver gives
     * class 40 to a lock timeout too, and a routine can signal any class.
     */
    static boolean provesRollback(SQLException failure) {
        return SqlErrors.any(failure, error -> {
            int code = error.getErrorCode();
            return WHOLE_ROLLBACKS.contains(code)
                    || (SqlErrors.hasState(error, "40") && code != LOCK_WAIT_TIMEOUT && code != SIGNAL);
        });
    }

    /**
     * By SQLState alone: MariaDB's driver also uses its connection exceptions for errors that merely have no other
     * class. 25S03 is its word for having failed over to another server.
     */
    static boolean isLinkFailure(SQLException error) {
        return SqlErrors.hasState(error, "08")
                || SqlErrors.hasState(error, "25S03")
                || error.getErrorCode() == CONNECTION_KILLED;
    }

    static boolean isTimeout(SQLException failure) {
        return SqlErrors.any(failure, error -> TIMEOUTS.contains(error.getErrorCode()));
    }
}
