package dev.txweave.jdbc;

import dev.txweave.TransactionManager;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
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
        dataSource = backend.dataSource(this, this::currentTransaction);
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
        final DataSource pool;

        @Nullable
        DataSource replica;

        boolean enforceReadOnly = true;
        boolean refuseWritesOutsideScopes;
        private @Nullable Integer maxConnections;
        private @Nullable Duration resolveLimit;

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
         * Sets whether SQL that may write is refused on {@code dataSource()} while this manager has no scope open on the
         * thread. That catches a missing annotation, and work that has strayed to another thread or another manager.
         * Queries pass, and so does anything in a scope that declares that it needs no transaction.
         *
         * @param refuse false by default: such a write commits on its own
         * @return this builder
         */
        public Builder refuseWritesOutsideScopes(boolean refuse) {
            refuseWritesOutsideScopes = refuse;
            return this;
        }

        /**
         * States how many connections the primary pool can lend. Once threads that wait for a connection hold them all,
         * the last request fails at once, as a conflict.
         *
         * @param connections positive; by default it is read from HikariCP, Agroal, DBCP, Tomcat's pool, Druid or c3p0,
         *     unless the pool is wrapped
         * @return this builder
         */
        public Builder maxConnections(int connections) {
            maxConnections = connections;
            return this;
        }

        /**
         * Asks PostgreSQL what became of a commit whose outcome is unknown. The caller then gets a normal return, or a
         * rollback that {@code retries} may repeat. It costs one round trip in each transaction that may have written.
         * On another database, a transaction is refused its connection.
         *
         * @param limit how long to ask, positive; off by default
         * @return this builder
         */
        public Builder resolveUnknownCommits(Duration limit) {
            resolveLimit = Objects.requireNonNull(limit, "limit");
            return this;
        }

        /** Zero if it was not set. */
        int checkedMaxConnections() {
            if (maxConnections != null && maxConnections < 1) {
                throw new IllegalArgumentException("maxConnections is " + maxConnections + ". Give the pool's size.");
            }
            return maxConnections == null ? 0 : maxConnections;
        }

        /** Zero if it was not set. */
        long checkedResolveNanos() {
            long nanos = resolveLimit == null ? 0 : TimeUnit.NANOSECONDS.convert(resolveLimit);
            if (resolveLimit != null && nanos < 1) {
                throw new IllegalArgumentException(
                        "resolveUnknownCommits is " + resolveLimit + ". Give a positive limit.");
            }
            return nanos;
        }

        /**
         * {@return the manager}
         *
         * @throws IllegalArgumentException if an option is invalid
         */
        public JdbcTransactionManager build() {
            return new JdbcTransactionManager(new JdbcBackend(this), this);
        }

        @Override
        protected Builder self() {
            return this;
        }
    }
}
