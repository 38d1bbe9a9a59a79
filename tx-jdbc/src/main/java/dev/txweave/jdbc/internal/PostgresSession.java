package dev.txweave.jdbc.internal;

import dev.txweave.jdbc.internal.sql.SqlKind;
import dev.txweave.spi.TransactionContext;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.util.OptionalInt;

/**
 * PostgreSQL. Any server error aborts the transaction until it is rolled back to a savepoint, and a commit in that
 * state rolls back without a word.
 */
final class PostgresSession extends StandardSession {
    private static final String DRIVER_CONNECTION = "org.postgresql.core.BaseConnection";
    private static final DriverMethod TRANSACTION_STATE = new DriverMethod(DRIVER_CONNECTION, "getTransactionState");
    private static final DriverMethod BEGINS_READ_ONLY = new DriverMethod(DRIVER_CONNECTION, "hintReadOnly");

    PostgresSession(Database database, Connection connection, TransactionContext context) {
        super(database, connection, context);
    }

    @Override
    void begin() throws SQLException {
        if (context.isReadOnly()) {
            makeReadOnly();
        }
        turnOffAutoCommit();
        OptionalInt level = context.isolationLevel();
        if (level.isPresent()) {
            setIsolationBySql(level.getAsInt());
        }
        // The hint becomes BEGIN READ ONLY at no cost, unless the driver is set to ignore it.
        if (refusesWrites() && !(Boolean.TRUE.equals(BEGINS_READ_ONLY.call(connection)) && connection.isReadOnly())) {
            execute("SET TRANSACTION READ ONLY");
        }
    }

    @Override
    public boolean mustRefuseAsWrite(SqlKind kind) {
        return false;
    }

    /** 57P is the server shutting down or ending the session, and 25P03 and 25P04 are its session timeouts. */
    @Override
    boolean isLinkFailure(SQLException error) {
        return SqlErrors.hasState(error, "57P")
                || SqlErrors.hasState(error, "25P03")
                || SqlErrors.hasState(error, "25P04")
                || super.isLinkFailure(error);
    }

    @Override
    boolean endedTransaction(SQLException failure) {
        return false;
    }

    /** The driver knows the state from the server's last reply, which also covers errors in COPY and large objects. */
    @Override
    boolean isAborted(boolean afterFailure) throws SQLException {
        return TRANSACTION_STATE.call(connection) instanceof Enum<?> state
                ? state.name().equals("FAILED")
                : super.isAborted(afterFailure);
    }

    /** The driver passes on the server's errors, and past the point of no return the server only warns. */
    @Override
    boolean didNotCommit(SQLException failure) throws SQLException {
        if (SqlErrors.isFrom("org.postgresql.", failure)) {
            return !SqlErrors.hasState(failure, "40003");
        }
        return super.didNotCommit(failure)
                || (TRANSACTION_STATE.call(connection) instanceof Enum<?> state
                        && state.name().equals("OPEN"));
    }

    @Override
    public boolean mayBeLockWait(SQLException failure) {
        return SqlErrors.any(failure, error -> SqlErrors.hasState(error, "55P03")) || super.mayBeLockWait(failure);
    }

    @Override
    public Savepoint setSavepoint(int depth) throws SQLException {
        return setNamedSavepoint(depth);
    }
}
