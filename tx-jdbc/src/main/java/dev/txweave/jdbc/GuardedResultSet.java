package dev.txweave.jdbc;

import dev.txweave.jdbc.internal.sql.SqlKind;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import org.jspecify.annotations.Nullable;

/** Rows, whose fetching can fail or overrun just as their statement can. */
final class GuardedResultSet extends ForwardingResultSet {
    private final GuardedConnection connection;
    private final @Nullable Statement statement;

    /** The transaction, if it has a deadline to check at each row. */
    private final @Nullable JdbcTransaction timed;

    GuardedResultSet(GuardedConnection connection, @Nullable Statement statement, ResultSet delegate) {
        super(delegate);
        this.connection = connection;
        this.statement = statement;
        JdbcTransaction transaction = connection.transaction();
        timed = transaction != null && transaction.context().hasDeadline() ? transaction : null;
    }

    @Override
    GuardedConnection connection() {
        return connection;
    }

    @Override
    @Nullable
    Statement statement() {
        return statement;
    }

    @Override
    public @Nullable Statement getStatement() throws SQLException {
        check();
        return statement;
    }

    @Override
    void check() throws SQLException {
        connection.check();
        if (timed != null) {
            timed.context().checkDeadline();
        }
    }

    @Override
    void beforeRowWrite() throws SQLException {
        check();
        connection.beforeWork(SqlKind.WRITE);
    }

    @Override
    public boolean isClosed() throws SQLException {
        return connection.isClosed() || delegate.isClosed();
    }

    @Override
    public void close() throws SQLException {
        JdbcTransaction transaction = connection.transaction();
        if (transaction != null) {
            if (transaction.isEnding()) {
                return;
            }
            transaction.checkUsable();
        }
        try {
            delegate.close();
        } catch (SQLException failure) {
            throw failed(failure);
        }
    }
}
