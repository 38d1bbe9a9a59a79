package dev.txweave.jdbc;

import dev.txweave.jdbc.internal.Database;
import dev.txweave.spi.BackendTransaction;
import dev.txweave.weaving.WeavingGuard;
import java.io.PrintWriter;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.util.function.Supplier;
import java.util.logging.Logger;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** Gives the current transaction's connection, or an auto-commit one when there is no transaction. */
final class TransactionAwareDataSource implements DataSource {
    private final Database primary;
    private final DataSource pool;
    private final Supplier<? extends @Nullable BackendTransaction> current;

    // Two allowances, so that busy transactions do not use up the checks of the likelier case: no transaction at all.
    private final WeavingGuard insideTransactions = new WeavingGuard();
    private final WeavingGuard outsideTransactions = new WeavingGuard();

    TransactionAwareDataSource(Database primary, Supplier<? extends @Nullable BackendTransaction> current) {
        this.primary = primary;
        this.pool = primary.pool();
        this.current = current;
    }

    @Override
    public Connection getConnection() throws SQLException {
        JdbcTransaction transaction = transactionOfWovenCaller();
        if (transaction != null) {
            return transaction.newHandle();
        }
        return AutoCommitConnection.open(pool.getConnection(), primary, current);
    }

    @Override
    public Connection getConnection(String username, String password) throws SQLException {
        JdbcTransaction transaction = transactionOfWovenCaller();
        if (transaction != null) {
            throw Refusals.otherCredentials(transaction.context());
        }
        return AutoCommitConnection.open(pool.getConnection(username, password), primary, current);
    }

    private @Nullable JdbcTransaction transactionOfWovenCaller() {
        JdbcTransaction transaction = (JdbcTransaction) current.get();
        (transaction == null ? outsideTransactions : insideTransactions).check();
        return transaction;
    }

    @Override
    public <T> T unwrap(Class<T> type) throws SQLException {
        if (type.isInstance(this)) {
            return type.cast(this);
        }
        return type.isInstance(pool) ? type.cast(pool) : pool.unwrap(type);
    }

    @Override
    public boolean isWrapperFor(Class<?> type) throws SQLException {
        return type.isInstance(this) || type.isInstance(pool) || pool.isWrapperFor(type);
    }

    @Override
    public @Nullable PrintWriter getLogWriter() throws SQLException {
        return pool.getLogWriter();
    }

    @Override
    public void setLogWriter(@Nullable PrintWriter out) throws SQLException {
        pool.setLogWriter(out);
    }

    @Override
    public int getLoginTimeout() throws SQLException {
        return pool.getLoginTimeout();
    }

    @Override
    public void setLoginTimeout(int seconds) throws SQLException {
        pool.setLoginTimeout(seconds);
    }

    @Override
    public Logger getParentLogger() throws SQLFeatureNotSupportedException {
        return pool.getParentLogger();
    }

    @Override
    public String toString() {
        return "transaction-aware " + pool;
    }
}
