package dev.txweave.jdbc;

import dev.txweave.jdbc.internal.Database;
import dev.txweave.jdbc.internal.ForwardingDataSource;
import dev.txweave.spi.BackendTransaction;
import dev.txweave.weaving.WeavingGuard;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Gives the current transaction's connection, or an auto-commit one when there is no transaction. */
final class TransactionAwareDataSource extends ForwardingDataSource {
    private final Database primary;
    private final Supplier<? extends @Nullable BackendTransaction> current;

    // Separate allowances, so that busy transactions do not use up the checks of the likelier case: no transaction at
    // all.
    private final WeavingGuard insideTransactions = new WeavingGuard();
    private final WeavingGuard outsideTransactions = new WeavingGuard();
    private final WeavingGuard writes = new WeavingGuard();

    TransactionAwareDataSource(Database primary, Supplier<? extends @Nullable BackendTransaction> current) {
        super(primary.pool());
        this.primary = primary;
        this.current = current;
    }

    @Override
    public Connection getConnection() throws SQLException {
        JdbcTransaction transaction = transactionOfWovenCaller();
        if (transaction != null) {
            return transaction.newHandle();
        }
        return AutoCommitConnection.open(pool.getConnection(), primary, writes, current);
    }

    @Override
    public Connection getConnection(String username, String password) throws SQLException {
        JdbcTransaction transaction = transactionOfWovenCaller();
        if (transaction != null) {
            throw Refusals.otherCredentials(transaction.context());
        }
        return AutoCommitConnection.open(pool.getConnection(username, password), primary, writes, current);
    }

    private @Nullable JdbcTransaction transactionOfWovenCaller() {
        JdbcTransaction transaction = (JdbcTransaction) current.get();
        (transaction == null ? outsideTransactions : insideTransactions).check();
        return transaction;
    }
}
