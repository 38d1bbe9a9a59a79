package dev.txweave.jdbc.internal;

import dev.txweave.jdbc.internal.sql.SqlKind;
import dev.txweave.spi.TransactionContext;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.sql.Savepoint;
import java.sql.Statement;
import java.util.OptionalInt;

/** A database of which only JDBC and the standard SQLStates are known. The known ones override what they must. */
class StandardSession extends Session {

    StandardSession(Database database, Connection connection, TransactionContext context) {
        super(database, connection, context);
    }

    @Override
    void begin() throws SQLException {
        if (context.isReadOnly()) {
            makeReadOnly();
        }
        OptionalInt level = context.isolationLevel();
        if (level.isPresent()) {
            int before = connection.getTransactionIsolation();
            if (before != level.getAsInt()) {
                onRelease(() -> connection.setTransactionIsolation(before));
                connection.setTransactionIsolation(level.getAsInt());
            }
        }
        turnOffAutoCommit();
    }

    /** Gives the driver its hint, which it is free to refuse. */
    void makeReadOnly() throws SQLException {
        if (connection.isReadOnly()) {
            return;
        }
        onRelease(() -> {
            if (connection.isReadOnly()) {
                connection.setReadOnly(false);
            }
        });
        try {
            connection.setReadOnly(true);
        } catch (SQLException failure) {
            if (SqlErrors.any(failure, this::isLinkFailure)) {
                throw failure;
            }
            Log.LOG.debug("The driver refused the read-only hint of {}", context.name(), failure);
        }
    }

    @Override
    public boolean mustRefuseAsWrite(SqlKind kind) {
        return (kind == SqlKind.WRITE || kind.defines()) && refusesWrites();
    }

    final boolean refusesWrites() {
        return context.isReadOnly() && database.enforcesReadOnly();
    }

    @Override
    boolean isLinkFailure(SQLException error) {
        return SqlErrors.isConnectionFailure(error);
    }

    /** Class 40 is the standard's "transaction rollback". */
    @Override
    boolean endedTransaction(SQLException failure) throws SQLException {
        return SqlErrors.any(failure, error -> SqlErrors.hasState(error, "40"));
    }

    /** Some databases take nothing more after any error. A savepoint is the one portable statement to try. */
    @Override
    boolean isAborted(boolean afterFailure) throws SQLException {
        if (!afterFailure || !database.hasSavepoints()) {
            return false;
        }
        try {
            releaseSavepoint(connection.setSavepoint());
            return false;
        } catch (SQLException refused) {
            if (!SqlErrors.isEcho(refused)) {
                throw refused;
            }
            return true;
        }
    }

    /** A conflict or a deferred constraint is the database's own verdict. 40003 is "statement completion unknown". */
    @Override
    boolean didNotCommit(SQLException failure) throws SQLException {
        return SqlErrors.hasState(failure, "23")
                || (SqlErrors.hasState(failure, "40") && !SqlErrors.hasState(failure, "40003"));
    }

    @Override
    public boolean mayBeLockWait(SQLException failure) {
        return SqlErrors.any(failure, StandardSession::isTimeout);
    }

    private static boolean isTimeout(SQLException error) {
        return error instanceof SQLTimeoutException
                || SqlErrors.hasState(error, "HYT")
                || SqlErrors.hasState(error, "57014");
    }

    @Override
    public void limit(Statement statement, int seconds) throws SQLException {
        beforeTimeoutChange(statement);
        statement.setQueryTimeout(seconds);
    }

    /** Unnamed, because databases disagree on what reusing a name means. */
    @Override
    public Savepoint setSavepoint(int depth) throws SQLException {
        return connection.setSavepoint();
    }

    /** JDBC leaves open whether a savepoint outlives a rollback to it. HSQLDB's does not, so it is made anew. */
    @Override
    public Savepoint rollBackTo(Savepoint savepoint) throws SQLException {
        connection.rollback(savepoint);
        if (database.product() != Product.OTHER) {
            return savepoint;
        }
        try {
            releaseSavepoint(savepoint);
        } catch (SQLException gone) {
            Log.LOG.trace("A savepoint could not be released after a rollback to it", gone);
        }
        return connection.setSavepoint();
    }

    /** One name per depth: H2 keeps every distinct name until the commit, and scans them all at each rollback. */
    final Savepoint setNamedSavepoint(int depth) throws SQLException {
        return connection.setSavepoint(savepointName(depth));
    }

    static String savepointName(int depth) {
        return "txweave_" + depth;
    }

    final void execute(String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }

    final int queryInt(String sql) throws SQLException {
        try (Statement statement = connection.createStatement();
                ResultSet row = statement.executeQuery(sql)) {
            if (!row.next()) {
                throw new SQLException("No row came from " + sql);
            }
            return row.getInt(1);
        }
    }

    /** For one transaction only, so that nothing needs to be read first or restored after. */
    final void setIsolationBySql(int level) throws SQLException {
        execute(
                switch (level) {
                    case Connection.TRANSACTION_READ_UNCOMMITTED -> "SET TRANSACTION ISOLATION LEVEL READ UNCOMMITTED";
                    case Connection.TRANSACTION_READ_COMMITTED -> "SET TRANSACTION ISOLATION LEVEL READ COMMITTED";
                    case Connection.TRANSACTION_REPEATABLE_READ -> "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ";
                    default -> "SET TRANSACTION ISOLATION LEVEL SERIALIZABLE";
                });
    }
}
