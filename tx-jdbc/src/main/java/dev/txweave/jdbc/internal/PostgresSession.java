package dev.txweave.jdbc.internal;

import dev.txweave.jdbc.internal.PostgresDriver.State;
import dev.txweave.jdbc.internal.sql.SqlKind;
import dev.txweave.spi.TransactionContext;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * PostgreSQL. Any server error aborts the transaction until it is rolled back to a savepoint, and a commit in that
 * state rolls back without a word.
 */
class PostgresSession extends StandardSession {
    /**
     * Beside constraints and conflicts, the errors that only the work before the commit record can raise: deferred
     * triggers, held cursors and notifications. A cancel, a timeout or an internal error can also come after it.
     */
    private static final List<String> BEFORE_THE_COMMIT =
            List.of("09", "0A", "21", "22", "25006", "25P02", "26", "27", "2F", "38", "39", "42", "44", "54", "P0");

    private boolean committedByText;

    /** The driver's connection, for the questions of a healthy commit. No SQL is sent through it. */
    private @Nullable Object driver;

    PostgresSession(Product product, Connection connection, TransactionContext context) {
        super(product, connection, context);
    }

    private @Nullable Object driver() {
        if (driver == null) {
            driver = PostgresDriver.beneath(connection);
        }
        return driver;
    }

    /** Nothing is set on the session, which a pooler such as PgBouncer shares out between transactions. */
    @Override
    void begin() throws SQLException {
        turnOffAutoCommit();
        OptionalInt level = context.isolationLevel();
        if (level.isPresent()) {
            PostgresDriver.withoutAutosave(connection, () -> execute(isolationSql(level.getAsInt())));
        }
        if (refusesWrites() && (isEnlisted() || !PostgresDriver.beginsReadOnly(connection))) {
            makeReadOnlyBySql();
        }
    }

    private static String isolationSql(int level) {
        return switch (level) {
            case Connection.TRANSACTION_READ_UNCOMMITTED -> "SET TRANSACTION ISOLATION LEVEL READ UNCOMMITTED";
            case Connection.TRANSACTION_READ_COMMITTED -> "SET TRANSACTION ISOLATION LEVEL READ COMMITTED";
            case Connection.TRANSACTION_REPEATABLE_READ -> "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ";
            default -> "SET TRANSACTION ISOLATION LEVEL SERIALIZABLE";
        };
    }

    private void makeReadOnlyBySql() throws SQLException {
        boolean certain = PostgresDriver.withoutAutosave(connection, () -> execute("SET TRANSACTION READ ONLY"));
        if (!certain && !answerTo("SHOW transaction_read_only").equals("on")) {
            throw new SQLException("the driver's autosave has undone READ ONLY. Upgrade the driver, or let the"
                    + " wrappers around its connections pass unwrap on.");
        }
    }

    @Override
    public boolean mustRefuseAsWrite(SqlKind kind) {
        return false;
    }

    @Override
    boolean isLinkFailure(SQLException error) {
        return endsSession(error);
    }

    /** 25P03 and 25P04 are the server's session timeouts. */
    static boolean endsSession(SQLException error) {
        return SqlErrors.hasState(error, "25P03")
                || SqlErrors.hasState(error, "25P04")
                || SqlErrors.isConnectionFailure(error);
    }

    @Override
    boolean endedTransaction(SQLException failure) {
        return false;
    }

    /** The driver knows the state from the server's last reply, which also covers errors in COPY and large objects. */
    @Override
    boolean isAborted(boolean afterFailure) throws SQLException {
        State state = PostgresDriver.state(driver());
        return state == State.HIDDEN ? super.isAborted(afterFailure) : state == State.FAILED;
    }

    /** With no transaction open, {@code commit()} costs nothing, and lets the pool know. */
    @Override
    void sendCommit() throws SQLException {
        if (PostgresDriver.mayLoseItsCommit(driver()) && endByText("COMMIT")) {
            committedByText = true;
        }
        super.sendCommit();
        endByText("COMMIT");
    }

    @Override
    void sendRollback() throws SQLException {
        // After an error the pool may have taken its connection back, so the driver is looked up afresh.
        driver = null;
        if (PostgresDriver.mayMixUpItsStatements(driver())) {
            endByText("ROLLBACK");
        }
        super.sendRollback();
        endByText("ROLLBACK");
    }

    /** Returns false if no transaction is known to be open. One is, if a wrapper has skipped the JDBC call. */
    private boolean endByText(String command) throws SQLException {
        State state = PostgresDriver.state(driver());
        if (state != State.OPEN && state != State.FAILED) {
            return false;
        }
        if (state == State.FAILED && command.equals("COMMIT")) {
            throw new SQLException("The transaction was aborted before its commit", "25P02");
        }
        PostgresDriver.withoutAutosave(connection, () -> {
            try (Statement statement = ownStatement()) {
                PostgresDriver.neverPrepare(statement);
                statement.execute(command);
            }
        });
        return true;
    }

    @Override
    boolean didNotCommit(SQLException failure) throws SQLException {
        if (committedByText) {
            return false;
        }
        if (super.didNotCommit(failure) || precedesTheCommit(failure)) {
            return true;
        }
        // After the server's own error, an open transaction can be a new one: c3p0 answers errors with a test query.
        return SqlErrors.isFrom("org.postgresql.", failure)
                ? SqlErrors.any(failure, PostgresDriver::wasRaisedInATrigger)
                : PostgresDriver.state(PostgresDriver.beneath(connection)) == State.OPEN;
    }

    static boolean precedesTheCommit(SQLException failure) {
        return BEFORE_THE_COMMIT.stream().anyMatch(state -> SqlErrors.hasState(failure, state));
    }

    @Override
    public boolean mayBeLockWait(SQLException failure) {
        return SqlErrors.any(failure, error -> SqlErrors.hasState(error, "55P03")) || super.mayBeLockWait(failure);
    }

    @Override
    boolean hasKnownSavepoints() {
        return true;
    }
}
