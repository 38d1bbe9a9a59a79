package dev.txweave.jdbc;

import dev.txweave.jdbc.internal.SelfWaitHint;
import dev.txweave.jdbc.internal.Session;
import dev.txweave.jdbc.internal.sql.SqlKind;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.util.OptionalInt;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** A handle to a transaction's connection. It does anything but end the transaction or change its terms. */
final class TransactionConnection extends GuardedConnection {
    private static final int CLOSED = -1;

    private final JdbcTransaction transaction;

    /** How many of the transaction's open statements came from this handle, or {@link #CLOSED}. */
    private int openStatements;

    TransactionConnection(JdbcTransaction transaction, Connection delegate) {
        super(delegate);
        this.transaction = transaction;
    }

    @Override
    JdbcTransaction transaction() {
        return transaction;
    }

    @Override
    void check() throws SQLException {
        transaction.checkUsable();
        if (openStatements == CLOSED) {
            throw Refusals.closed();
        }
    }

    @Override
    SQLException failed(SQLException failure) {
        if (!transaction.isUsableHere()) {
            return failure;
        }
        Session session = transaction.session();
        SQLException lostTo = session.lostTo();
        if (lostTo != null && session.isBroken()) {
            // All that the driver or the pool can still say is that the connection is closed.
            return Refusals.aborted(transaction.context(), lostTo);
        }
        session.failed(failure);
        return session.mayBeLockWait(failure)
                ? SelfWaitHint.explain(failure, SelfWaitHint.note(transaction.context()))
                : failure;
    }

    @Override
    SqlKind classify(@Nullable String sql) {
        return sql == null ? SqlKind.OTHER : transaction.session().classify(sql);
    }

    @Override
    void beforeWork(SqlKind kind) throws SQLException {
        transaction.checkTakesWork();
        if (kind == SqlKind.READ) {
            return;
        }
        if (kind == SqlKind.ROLLBACK) {
            throw refuseRollback("The SQL ROLLBACK");
        }
        if (kind == SqlKind.CONTROL) {
            throw Refusals.control("SQL that begins, commits or reconfigures a transaction", transaction.context());
        }
        if (transaction.session().mustRefuseAsWrite(kind)) {
            throw Refusals.write(transaction.context());
        }
        try {
            transaction.session().beforeStatement(kind);
        } catch (SQLException failure) {
            throw failed(failure);
        }
    }

    @Override
    void beforeUnwrap() {
        transaction.lentDriverObject = true;
        transaction.session().beforeUnwrap();
    }

    @Override
    void statementOpened(GuardedStatement statement) {
        statement.linkAfter(transaction.latestStatement);
        transaction.latestStatement = statement;
        openStatements++;
    }

    @Override
    @SuppressWarnings("ReferenceEquality")
    void statementClosed(GuardedStatement statement) {
        if (transaction.latestStatement == statement) {
            transaction.latestStatement = statement.earlier();
        }
        statement.unlink();
        openStatements--;
    }

    /** Closes the handle's statements, as closing a connection does. The transaction goes on. */
    @Override
    public void close() throws SQLException {
        if (isClosed()) {
            return;
        }
        check();
        GuardedStatement statement = transaction.latestStatement;
        while (statement != null && openStatements > 0) {
            GuardedStatement earlier = statement.earlier();
            if (statement.connection() == this) {
                statement.close();
            }
            statement = earlier;
        }
        openStatements = CLOSED;
    }

    @Override
    public boolean isClosed() {
        return openStatements == CLOSED || transaction.isEnding();
    }

    @Override
    public boolean isValid(int timeout) throws SQLException {
        if (isClosed()) {
            return false;
        }
        boolean valid = super.isValid(timeout);
        transaction.session().pinged(valid);
        return valid;
    }

    /** Legal from any thread. */
    @Override
    public void abort(Executor executor) throws SQLException {
        if (!isClosed()) {
            transaction.session().abort(executor);
        }
    }

    @Override
    public void commit() throws SQLException {
        check();
        throw Refusals.control("commit()", transaction.context());
    }

    @Override
    public void rollback() throws SQLException {
        check();
        throw refuseRollback("rollback()");
    }

    /** The caller wanted the work gone, so it must not be committed even if the refusal is ignored. */
    private SQLException refuseRollback(String what) {
        SQLException refusal = Refusals.rollback(what, transaction.context());
        transaction.session().lose(refusal);
        return refusal;
    }

    @Override
    public boolean getAutoCommit() throws SQLException {
        check();
        return false;
    }

    @Override
    public void setAutoCommit(boolean autoCommit) throws SQLException {
        check();
        if (autoCommit) {
            throw Refusals.control("setAutoCommit(true)", transaction.context());
        }
    }

    @Override
    public boolean isReadOnly() throws SQLException {
        check();
        return transaction.context().isReadOnly() || super.isReadOnly();
    }

    @Override
    public void setReadOnly(boolean readOnly) throws SQLException {
        if (readOnly != isReadOnly()) {
            throw Refusals.setting("readOnly", transaction.context());
        }
    }

    @Override
    public int getTransactionIsolation() throws SQLException {
        check();
        OptionalInt level = transaction.context().isolationLevel();
        return level.isPresent() ? level.getAsInt() : super.getTransactionIsolation();
    }

    /** Never reaches the driver: H2 commits on this call, even for the level that it already has. */
    @Override
    public void setTransactionIsolation(int level) throws SQLException {
        if (level != getTransactionIsolation()) {
            throw Refusals.setting("isolation", transaction.context());
        }
    }

    @Override
    public Savepoint setSavepoint() throws SQLException {
        checkTakesSavepoints();
        return super.setSavepoint();
    }

    @Override
    public Savepoint setSavepoint(String name) throws SQLException {
        checkTakesSavepoints();
        return super.setSavepoint(name);
    }

    @Override
    public void rollback(Savepoint savepoint) throws SQLException {
        check();
        try {
            checkTakesSavepoints();
            super.rollback(savepoint);
        } catch (SQLException failure) {
            // Work that the code wanted gone may still be there.
            transaction.session().lose(failure);
            throw failure;
        }
        transaction.session().recovered();
    }

    @Override
    public void releaseSavepoint(Savepoint savepoint) throws SQLException {
        checkTakesSavepoints();
        super.releaseSavepoint(savepoint);
    }

    private void checkTakesSavepoints() throws SQLException {
        check();
        transaction.checkTakesWork();
        transaction.session().beforeOwnSavepoint();
    }

    /** Requests are the pool's business, and some drivers roll back at the end of one. */
    @Override
    public void beginRequest() throws SQLException {
        check();
    }

    @Override
    public void endRequest() throws SQLException {
        check();
    }
}
