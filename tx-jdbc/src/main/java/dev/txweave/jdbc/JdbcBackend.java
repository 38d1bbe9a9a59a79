package dev.txweave.jdbc;

import dev.txweave.TransactionManager;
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
    private final boolean refusesWrites;

    /**
     * Makes a back end. It does not connect yet.
     *
     * @param pool the primary database
     * @param replica where read-only transactions go, or null for the primary
     * @param enforceReadOnly whether read-only transactions refuse writes
     * @throws IllegalArgumentException if a pool is already a manager's data source
     */
    public JdbcBackend(DataSource pool, @Nullable DataSource replica, boolean enforceReadOnly) {
        this(pool, replica, enforceReadOnly, false, 0, 0);
    }

    /**
     * Makes a back end with a builder's pool and JDBC options. It does not connect yet.
     *
     * @param options read once, now; those that every manager has are not the back end's, and are ignored
     * @throws IllegalArgumentException if an option is invalid
     */
    public JdbcBackend(JdbcTransactionManager.Builder options) {
        this(
                options.pool,
                options.replica,
                options.enforceReadOnly,
                options.refuseWritesOutsideScopes,
                options.checkedMaxConnections(),
                options.checkedResolveNanos());
    }

    private JdbcBackend(
            DataSource pool,
            @Nullable DataSource replica,
            boolean enforceReadOnly,
            boolean refusesWrites,
            int maxConnections,
            long resolveNanos) {
        if (pool instanceof TransactionAwareDataSource || replica instanceof TransactionAwareDataSource) {
            throw new IllegalArgumentException("A manager was given another manager's dataSource(), whose connections"
                    + " it could not commit. Give it the pool itself, or share the first manager.");
        }
        primary = new Database(pool, enforceReadOnly, maxConnections, resolveNanos);
        forReading = replica == null ? primary : new Database(replica, enforceReadOnly, 0, 0);
        this.refusesWrites = refusesWrites;
    }

    @Override
    public BackendTransaction begin(TransactionContext context) {
        return new JdbcTransaction(context.isReadOnly() ? forReading : primary, context);
    }

    /**
     * Makes the data source that {@link JdbcTransactionManager#dataSource()} describes. It knows of no scopes, so
     * with {@code refuseWritesOutsideScopes} it refuses every write outside a transaction.
     *
     * @param current gives the calling thread's transaction, as {@link #begin} returned it, or null if there is none
     * @return the data source
     */
    public DataSource dataSource(Supplier<? extends @Nullable BackendTransaction> current) {
        return new TransactionAwareDataSource(primary, current, refusesWrites, null);
    }

    /**
     * Makes the data source of a manager.
     *
     * @param manager whose scopes permit writes under {@code refuseWritesOutsideScopes}; it may be under construction
     * @param current as for {@link #dataSource(Supplier)}
     * @return the data source
     */
    public DataSource dataSource(TransactionManager manager, Supplier<? extends @Nullable BackendTransaction> current) {
        return new TransactionAwareDataSource(primary, current, refusesWrites, manager);
    }
}
