package dev.txweave.jdbc;

import dev.txweave.jdbc.internal.sql.SqlKind;
import java.sql.CallableStatement;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.SQLClientInfoException;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Map;
import java.util.Properties;
import org.jspecify.annotations.Nullable;

/** A connection that is handed out. Its statements report to it, and its subclass decides what they may do. */
abstract class GuardedConnection extends ForwardingConnection {

    GuardedConnection(Connection delegate) {
        super(delegate);
    }

    @Override
    abstract void check() throws SQLException;

    @Override
    abstract SQLException failed(SQLException failure);

    /** Throws if SQL of this kind must not run now. */
    abstract void beforeWork(SqlKind kind) throws SQLException;

    /** What the SQL would do to the transaction. */
    SqlKind classify(@Nullable String sql) {
        return SqlKind.OTHER;
    }

    /** Whether SQL of this kind must be admitted as a write, even in a batch with weightier SQL. */
    boolean isWrite(SqlKind kind) {
        return kind == SqlKind.WRITE;
    }

    /** The transaction that the connection belongs to, if any. */
    @Nullable
    JdbcTransaction transaction() {
        return null;
    }

    void beforeUnwrap() {}

    void statementOpened(GuardedStatement statement) {}

    void statementClosed(GuardedStatement statement) {}

    @Override
    final GuardedConnection connection() {
        return this;
    }

    final Statement adopt(Statement statement) {
        return opened(new GuardedStatement(this, statement, SqlKind.READ));
    }

    final PreparedStatement adopt(PreparedStatement statement, String sql) {
        return opened(new GuardedPreparedStatement(this, statement, classify(sql)));
    }

    final CallableStatement adopt(CallableStatement statement, String sql) {
        return opened(new GuardedCallableStatement(this, statement, classify(sql)));
    }

    private <S extends GuardedStatement> S opened(S statement) {
        statementOpened(statement);
        return statement;
    }

    @Override
    public final DatabaseMetaData getMetaData() throws SQLException {
        return new GuardedMetaData(this, super.getMetaData());
    }

    @Override
    public final void setClientInfo(String name, @Nullable String value) throws SQLClientInfoException {
        checkForClientInfo();
        try {
            delegate.setClientInfo(name, value);
        } catch (SQLClientInfoException failure) {
            failed(failure);
            throw failure;
        }
    }

    @Override
    public final void setClientInfo(Properties properties) throws SQLClientInfoException {
        checkForClientInfo();
        try {
            delegate.setClientInfo(properties);
        } catch (SQLClientInfoException failure) {
            failed(failure);
            throw failure;
        }
    }

    private void checkForClientInfo() throws SQLClientInfoException {
        try {
            check();
        } catch (SQLException refusal) {
            throw new SQLClientInfoException(refusal.getMessage(), refusal.getSQLState(), Map.of(), refusal);
        }
    }
}
