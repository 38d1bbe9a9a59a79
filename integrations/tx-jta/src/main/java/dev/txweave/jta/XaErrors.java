package dev.txweave.jta;

import java.sql.SQLException;
import java.sql.SQLNonTransientConnectionException;
import java.sql.SQLRecoverableException;
import java.util.List;
import javax.transaction.xa.XAException;

/** What a resource's error proves. Drivers choose the XA code loosely, so the database's own error has the last word. */
final class XaErrors {
    /** No code at all. H2 gives it for every error, and MariaDB's driver for all but the server's own XA errors. */
    static final int NO_CODE = 0;

    /** Bad data, a constraint, a conflict, a trigger's bad SQL or own error, and MariaDB's states for XA_RB. */
    private static final List<String> REFUSALS = List.of("22", "23", "40", "42", "P0", "XA1");

    private static final String COMPLETION_UNKNOWN = "40003";

    /** A lost link, and a session or statement that was ended from outside on PostgreSQL or on MariaDB. */
    private static final List<String> INTERRUPTIONS = List.of("08", "57", "70");

    private XaErrors() {}

    /** Whether the database itself answered that it will not commit. */
    static boolean isRefusal(XAException error) {
        return hasState(error, REFUSALS) && !hasState(error, List.of(COMPLETION_UNKNOWN));
    }

    /** Whether the call was cut off, which leaves a prepared branch as it was or as it was asked to be. */
    static boolean isInterruption(XAException error) {
        return hasState(error, INTERRUPTIONS)
                || error.getCause() instanceof SQLNonTransientConnectionException
                || error.getCause() instanceof SQLRecoverableException;
    }

    /**
     * Whether a coordinator takes the code for a rollback, although the error behind it is no proof of one. Agroal
     * answers XA_RBROLLBACK to any failed commit of a connection without XA, even if only the reply was lost.
     */
    static boolean claimsRollbackWithoutProof(XAException error) {
        boolean claimed = isRollbackCode(error) || isFailureCode(error) || error.errorCode == XAException.XA_RETRY;
        return claimed && error.getCause() != null && !isRefusal(error);
    }

    /** Whether the code says only that the call failed. pgjdbc gives these for a branch that is still prepared. */
    static boolean isFailureCode(XAException error) {
        return error.errorCode == XAException.XAER_RMERR || error.errorCode == XAException.XAER_PROTO;
    }

    static boolean isHeuristic(XAException error) {
        return error.errorCode >= XAException.XA_HEURMIX && error.errorCode <= XAException.XA_HEURHAZ;
    }

    static boolean isConflict(XAException error) {
        return error.errorCode == XAException.XA_RBDEADLOCK || error.errorCode == XAException.XA_RBTRANSIENT;
    }

    private static boolean isRollbackCode(XAException error) {
        return error.errorCode >= XAException.XA_RBBASE && error.errorCode <= XAException.XA_RBEND;
    }

    private static boolean hasState(XAException error, List<String> prefixes) {
        String state = error.getCause() instanceof SQLException sql ? sql.getSQLState() : null;
        return state != null && prefixes.stream().anyMatch(state::startsWith);
    }
}
