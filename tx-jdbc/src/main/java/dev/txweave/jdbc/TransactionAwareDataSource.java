package dev.txweave.jdbc;

import dev.txweave.TransactionManager;
import dev.txweave.jdbc.internal.Database;
import dev.txweave.jdbc.internal.ForwardingDataSource;
import dev.txweave.jdbc.internal.PoolAccess;
import dev.txweave.spi.BackendTransaction;
import dev.txweave.weaving.WeavingGuard;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Gives the current transaction's connection, or an auto-commit one when there is no transaction. */
final class TransactionAwareDataSource extends ForwardingDataSource implements PoolAccess {
    final Database primary;
    final Supplier<? extends @Nullable BackendTransaction> current;
    final boolean refusesWrites;

    /** Whose scopes permit a write with no transaction. */
    final @Nullable TransactionManager manager;

    // Separate allowances, so that busy transactions do not use up the checks of the likelier case: no transaction at
    // all.
    private final WeavingGuard insideTransactions = new WeavingGuard();
    private final WeavingGuard outsideTransactions = new WeavingGuard();
    final WeavingGuard writes = new WeavingGuard();

    TransactionAwareDataSource(
            Database primary,
            Supplier<? extends @Nullable BackendTransaction> current,
            boolean refusesWrites,
            @Nullable TransactionManager manager) {
        super(primary.pool());
        this.primary = primary;
        this.current = current;
        this.refusesWrites = refusesWrites;
        this.manager = manager;
    }

    @Override
    public Connection getConnection() throws SQLException {
        JdbcTransaction transaction = transactionOfWovenCaller();
        if (transaction != null) {
            return transaction.newHandle();
        }
        return AutoCommitConnection.open(borrow(), this);
    }

    @Override
    public Connection getConnection(String username, String password) throws SQLException {
        JdbcTransaction transaction = transactionOfWovenCaller();
        if (transaction != null) {
            throw Refusals.otherCredentials(transaction.context());
        }
        return AutoCommitConnection.open(pool.getConnection(username, password), this);
    }

    @Override
    public Connection borrow() throws SQLException {
        return primary.borrow();
    }

    @Override
    public Connection refusingWrites(Connection connection) {
        return refusesWrites ? new AutoCommitConnection(connection, this, true, true) : connection;
    }

    @Override
    public Connection handleOf(Object transaction) throws SQLException {
        insideTransactions.check();
        return ((JdbcTransaction) transaction).newHandle();
    }

    @Override
    public void letWorkWhileSuspended(Object transaction) {
        ((JdbcTransaction) transaction).worksWhileSuspended = true;
    }

    private @Nullable JdbcTransaction transactionOfWovenCaller() {
        JdbcTransaction transaction = (JdbcTransaction) current.get();
        (transaction == null ? outsideTransactions : insideTransactions).check();
        return transaction;
    }
}
