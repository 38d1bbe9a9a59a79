package dev.txweave.jdbc;

import dev.txweave.jdbc.internal.Database;
import dev.txweave.spi.BackendTransaction;
import dev.txweave.spi.TransactionBackend;
import dev.txweave.spi.TransactionContext;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * JDBC transactions with all their guards, for a back end that is built on top of them, as the JPA one is.
 * Applications use {@link JdbcTransactionManager}.
 */
public final class JdbcBackend implements TransactionBackend {
    private final Database primary;
    private final Database forReading;

    /**
     * Makes a back end. It does not connect yet.
     *
     * @param pool the primary database
     * @param replica where read-only transactions go, or null for the primary
     * @param enforceReadOnly whether read-only transactions refuse writes
     * @throws IllegalArgumentException if a pool is already a manager's data source
     */
    public JdbcBackend(DataSource pool, @Nullable DataSource replica, boolean enforceReadOnly) {
        if (pool instanceof TransactionAwareDataSource || replica instanceof TransactionAwareDataSource) {
            throw new IllegalArgumentException("A manager was given another manager's dataSource(), whose connections"
                    + " it could not commit. Give it the pool itself, or share the first manager.");
        }
        primary = new Database(pool, enforceReadOnly);
        forReading = replica == null ? primary : new Database(replica, enforceReadOnly);
    }

    @Override
    public BackendTransaction begin(TransactionContext context) {
        return new JdbcTransaction(context.isReadOnly() ? forReading : primary, context);
    }

    /**
     * Makes the data source that {@link JdbcTransactionManager#dataSource()} describes.
     *
     * @param current gives the calling thread's transaction, as {@link #begin} returned it, or null if there is none
     * @return the data source
     */
    public DataSource dataSource(Supplier<? extends @Nullable BackendTransaction> current) {
        return new TransactionAwareDataSource(primary, current);
    }
}
