package dev.txweave.jdbc.internal;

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

    private boolean unwrapped;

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

    /**
     * The driver knows the state from the server's last reply, which also covers errors in COPY and large objects. If it
     * cannot be asked, the server is, since such errors pass the guards by.
     */
    @Override
    boolean isAborted(boolean afterFailure) {
        return TRANSACTION_STATE.call(connection) instanceof Enum<?> state
                ? state.name().equals("FAILED")
                : super.isAborted(afterFailure || unwrapped);
    }

    @Override
    public void beforeUnguardedUse() {
        unwrapped = true;
    }

    /** A cancelled commit that reports an error was rolled back: past the point of no return, it only warns. */
    @Override
    boolean mayHaveCommitted(SQLException failure) {
        return SqlErrors.hasState(failure, "40003");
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
