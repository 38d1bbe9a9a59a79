package dev.txweave.jdbc.internal;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** What pgjdbc knows and does by itself. Nothing here costs a round trip. */
final class PostgresDriver {
    private static final String CONNECTION = "org.postgresql.core.BaseConnection";
    private static final DriverMethod ITSELF = new DriverMethod(CONNECTION);
    private static final DriverMethod STATE = new DriverMethod(CONNECTION, "getTransactionState");
    private static final DriverMethod BEGINS_READ_ONLY = new DriverMethod(CONNECTION, "hintReadOnly");
    private static final DriverMethod AUTOSAVE = new DriverMethod(CONNECTION, "getAutosave");
    private static final DriverMethod SET_AUTOSAVE = new DriverMethod(CONNECTION, "setAutosave");
    private static final DriverMethod PROCESS_ID = new DriverMethod(CONNECTION, "getBackendPID");
    private static final DriverMethod THRESHOLD = new DriverMethod(CONNECTION, "getPrepareThreshold");
    private static final DriverMethod SET_THRESHOLD =
            new DriverMethod("org.postgresql.PGStatement", "setPrepareThreshold");

    private static final int HIGHEST_PROCESS_ID = 1 << 22;

    enum State {
        IDLE,
        OPEN,
        FAILED,
        /** It is another driver, or a wrapper does not give it away. */
        HIDDEN
    }

    interface Work {
        void run() throws SQLException;
    }

    private PostgresDriver() {}

    /** The driver's own connection, for the questions below that take one; null if it is hidden. */
    static @Nullable Object beneath(Connection connection) {
        return ITSELF.call(connection);
    }

    static State state(@Nullable Object driver) {
        return STATE.callOn(driver) instanceof Enum<?> state ? State.valueOf(state.name()) : State.HIDDEN;
    }

    /** The read-only hint becomes BEGIN READ ONLY, unless the driver is set to ignore it. */
    static boolean beginsReadOnly(Connection connection) {
        return Boolean.TRUE.equals(BEGINS_READ_ONLY.call(connection));
    }

    /**
     * Older drivers put SET TRANSACTION behind an automatic savepoint, where it fails or is later undone. Returns false
     * if autosave could not be ruled out.
     */
    static boolean withoutAutosave(Connection connection, Work work) throws SQLException {
        if (!(AUTOSAVE.call(connection) instanceof Enum<?> mode)) {
            work.run();
            return false;
        }
        if (isNever(mode)) {
            work.run();
            return true;
        }
        Enum<?>[] modes = mode.getDeclaringClass().getEnumConstants();
        SET_AUTOSAVE.call(
                connection,
                Arrays.stream(modes).filter(PostgresDriver::isNever).findAny().orElseThrow());
        try {
            work.run();
            return true;
        } finally {
            SET_AUTOSAVE.call(connection, mode);
        }
    }

    private static boolean isNever(Enum<?> autosave) {
        return autosave.name().equals("NEVER");
    }

    /**
     * The driver's COMMIT is a prepared statement. If the server has forgotten it, autosave sends it again, into the
     * transaction that the first attempt has aborted, and takes the rollback for a success.
     */
    static boolean mayLoseItsCommit(@Nullable Object driver) {
        return (AUTOSAVE.callOn(driver) instanceof Enum<?> mode && !isNever(mode)) || mayMixUpItsStatements(driver);
    }

    /**
     * Behind a pooler, the name of a prepared COMMIT can be unknown, or be another client's name for ROLLBACK. Poolers
     * give themselves away by a random process id.
     */
    static boolean mayMixUpItsStatements(@Nullable Object driver) {
        return PROCESS_ID.callOn(driver) instanceof Integer id
                && (id <= 0 || id > HIGHEST_PROCESS_ID)
                && !Integer.valueOf(0).equals(THRESHOLD.callOn(driver));
    }

    static void neverPrepare(Statement statement) {
        SET_THRESHOLD.call(statement, 0);
    }

    /** An error has a context only while a routine runs, and none runs after the commit record. */
    static boolean wasRaisedInATrigger(SQLException error) {
        try {
            Object message = error.getClass().getMethod("getServerErrorMessage").invoke(error);
            return message != null && message.getClass().getMethod("getWhere").invoke(message) != null;
        } catch (ReflectiveOperationException notTheServers) {
            return false;
        }
    }
}
