package dev.txweave.jdbc;

import dev.txweave.TransactionManager;
import java.util.Objects;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * Runs transactions on the connections of one {@link DataSource}.
 *
 * <pre>{@code
 * JdbcTransactionManager manager = JdbcTransactionManager.create(pool);
 * Transactions.register(manager);
 * DataSource dataSource = manager.dataSource();   // give this to your code, in place of the pool
 * }</pre>
 */
public final class JdbcTransactionManager extends TransactionManager {
    private final DataSource dataSource;

    private JdbcTransactionManager(JdbcBackend backend, Builder options) {
        super(backend, options);
        dataSource = backend.dataSource(this::currentTransaction);
    }

    /**
     * Makes a manager with the default options. It does not connect yet.
     *
     * @param pool any data source, pooled or not
     * @return the manager
     */
    public static JdbcTransactionManager create(DataSource pool) {
        return builder(pool).build();
    }

    /**
     * Starts a manager with options.
     *
     * @param pool as for {@link #create}
     * @return the builder
     */
    public static Builder builder(DataSource pool) {
        return new Builder(pool);
    }

    /**
     * {@return the data source for the application and its data libraries} Only work that goes through it is
     * transactional.
     *
     * <p>In a transaction, it gives handles to that transaction's one connection, which is borrowed at the first
     * request; if that fails, {@code getConnection} throws {@link dev.txweave.CannotCreateTransactionException}.
     * Closing a handle leaves the transaction running. A handle throws {@link java.sql.SQLException} if it is asked to
     * end the transaction or change its settings, is used on another thread or after the end, or is asked to run SQL
     * while its transaction is suspended or has been ended by the database.
     *
     * <p>Outside a transaction it gives the pool's connections with auto-commit on. Those refuse to run SQL while the
     * thread is in a transaction, since that SQL would not be part of it.
     *
     * <p>A transactional method that was not woven gets {@link dev.txweave.NotWovenException} in place of a connection,
     * as far as {@link dev.txweave.weaving.WeavingGuard} reaches.
     */
    public DataSource dataSource() {
        return dataSource;
    }

    @Override
    protected DataSource ownDataSource() {
        return dataSource;
    }

    /** The options of a {@link JdbcTransactionManager}. */
    public static final class Builder extends TransactionManager.Builder<Builder> {
        private final DataSource pool;
        private @Nullable DataSource replica;
        private boolean enforceReadOnly = true;

        private Builder(DataSource pool) {
            this.pool = Objects.requireNonNull(pool, "pool");
        }

        /**
         * Sends new read-only transactions to a replica. They may not see what was just committed on the primary. A
         * read-only scope that joins a writing transaction stays on the primary, as does work with no transaction.
         *
         * @param replica the replica's pool; none by default
         * @return this builder
         */
        public Builder replica(DataSource replica) {
            this.replica = Objects.requireNonNull(replica, "replica");
            return this;
        }

        /**
         * Sets whether read-only transactions refuse writes.
         *
         * @param enforce true by default; if false, the driver only gets the hint {@code setReadOnly(true)}, which
         *     some drivers enforce themselves
         * @return this builder
         */
        public Builder enforceReadOnly(boolean enforce) {
            enforceReadOnly = enforce;
            return this;
        }

        /**
         * {@return the manager}
         *
         * @throws IllegalArgumentException if an option is invalid
         */
        public JdbcTransactionManager build() {
            return new JdbcTransactionManager(new JdbcBackend(pool, replica, enforceReadOnly), this);
        }

        @Override
        protected Builder self() {
            return this;
        }
    }
}
