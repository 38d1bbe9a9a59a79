package dev.txweave.jdbc.internal;

import dev.txweave.jdbc.internal.sql.Dialect;
import dev.txweave.jdbc.internal.sql.SqlKind;
import dev.txweave.spi.TransactionContext;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.sql.Savepoint;
import java.sql.Statement;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** A database of which only JDBC and the standard SQLStates are known. The known ones override what they must. */
class StandardSession extends Session {

    StandardSession(Product product, Connection connection, TransactionContext context) {
        super(product, connection, context);
    }

    @Override
    void begin() throws SQLException {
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

    @Override
    public boolean mustRefuseAsWrite(SqlKind kind) {
        return (kind == SqlKind.WRITE || kind.defines()) && refusesWrites();
    }

    final boolean refusesWrites() {
        return context.isReadOnly() && product.database.enforcesReadOnly();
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
        if (!afterFailure || !hasSavepoints()) {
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

    @Override
    boolean didNotCommit(SQLException failure) throws SQLException {
        return refusesCommit(product.dialect, failure);
    }

    /** A conflict or a deferred constraint is the database's own verdict. 40003 is "statement completion unknown". */
    static boolean refusesCommit(Dialect dialect, SQLException failure) {
        return SqlErrors.hasState(failure, "23")
                || Conflicts.includes(dialect, failure.getErrorCode())
                || (SqlErrors.hasState(failure, "40") && !SqlErrors.hasState(failure, "40003"));
    }

    @Override
    @Nullable
    String doubtOfRollback() {
        return mayCommitAtClose(lostTo()) && !Discarding.isOpen(connection)
                ? "the pool closed the connection before the rollback, and this database may commit at a close"
                : null;
    }

    /** JDBC leaves that to the driver. Oracle's does commit, and an unknown one may while its link works. */
    private boolean mayCommitAtClose(@Nullable SQLException failure) {
        if (refusesWrites()) {
            return false;
        }
        boolean unknown = product.dialect == Dialect.DB2 || product.dialect == Dialect.STANDARD;
        return product.dialect == Dialect.ORACLE
                || (unknown && (failure == null || !SqlErrors.any(failure, this::isLinkFailure)));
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

    /** One name per depth: H2 keeps every distinct name until the commit, and scans them all at each rollback. */
    @Override
    public Savepoint setSavepoint(int depth) throws SQLException {
        return hasKnownSavepoints() ? connection.setSavepoint(savepointName(depth)) : connection.setSavepoint();
    }

    /** JDBC leaves open whether a savepoint outlives a rollback to it. HSQLDB's does not, so it is made anew. */
    @Override
    public Savepoint rollBackTo(Savepoint savepoint) throws SQLException {
        connection.rollback(savepoint);
        if (hasKnownSavepoints()) {
            return savepoint;
        }
        try {
            releaseSavepoint(savepoint);
        } catch (SQLException gone) {
            Log.LOG.trace("A savepoint could not be released after a rollback to it", gone);
        }
        return connection.setSavepoint();
    }

    /** Whether a savepoint's name can be used again, and a savepoint outlives a rollback to it. */
    boolean hasKnownSavepoints() {
        return false;
    }

    static String savepointName(int depth) {
        return "txweave_" + depth;
    }
}
