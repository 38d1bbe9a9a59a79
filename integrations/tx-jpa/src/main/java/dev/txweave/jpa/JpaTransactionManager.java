package dev.txweave.jpa;

import dev.txweave.TransactionManager;
import dev.txweave.jdbc.JdbcBackend;
import dev.txweave.jdbc.JdbcTransactionManager;
import dev.txweave.jpa.internal.Factories;
import dev.txweave.jpa.internal.HibernateVersions;
import dev.txweave.jpa.internal.JpaTransaction;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.time.Duration;
import java.util.Objects;
import javax.sql.DataSource;
import org.hibernate.StatelessSession;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.jspecify.annotations.Nullable;

/**
 * Runs transactions on one {@link EntityManagerFactory}. Each has a persistence context of its own, and one connection
 * from the factory's data source. There are no savepoints, so NESTED inside a transaction is refused.
 *
 * <pre>{@code
 * JpaTransactionManager manager = JpaTransactionManager.create(factory);
 * Transactions.register(manager);
 * EntityManager entityManager = manager.entityManager();   // keep it in a field, and share it between threads
 * }</pre>
 */
public final class JpaTransactionManager extends TransactionManager {
    private final DataSource dataSource;
    private final EntityManager entityManager;
    private final StatelessSession statelessSession;

    private JpaTransactionManager(JpaBackend backend, Builder options) {
        super(backend, options);
        dataSource = backend.dataSource(this, this::current);
        entityManager = SharedSession.entityManager(new Sessions(backend.factory(), dataSource, this::current, false));
        statelessSession = SharedSession.stateless(new Sessions(backend.factory(), dataSource, this::current, true));
    }

    private @Nullable JpaTransaction current() {
        return (JpaTransaction) currentTransaction();
    }

    /**
     * Makes a manager with the default options.
     *
     * @param factory of Hibernate 6.6 or later, resource-local, and connected through a {@link DataSource}; the caller
     *     closes it
     * @return the manager
     * @throws IllegalArgumentException if the factory is of another kind, or chooses connections by tenant
     */
    public static JpaTransactionManager create(EntityManagerFactory factory) {
        return builder(factory).build();
    }

    /**
     * Starts a manager with options.
     *
     * @param factory as for {@link #create}
     * @return the builder
     */
    public static Builder builder(EntityManagerFactory factory) {
        return new Builder(factory);
    }

    /**
     * {@return a thread-safe entity manager that follows the calling thread's transaction} So does each query made from
     * it, though a query belongs to one thread.
     *
     * <p>Outside a transaction, each read has a persistence context of its own and returns detached entities. Whatever
     * writes, locks or needs a lasting context throws {@link jakarta.persistence.TransactionRequiredException} there.
     * {@code close} and {@code getTransaction} always throw {@link IllegalStateException}.
     */
    public EntityManager entityManager() {
        return entityManager;
    }

    /**
     * {@return a thread-safe stateless session that follows the calling thread's transaction} Give it to Jakarta Data
     * repositories. It shares the transaction's connection, and keeps the rules of {@link #entityManager()}.
     */
    public StatelessSession statelessSession() {
        return statelessSession;
    }

    /**
     * {@return the data source for plain JDBC, which shares the transaction's connection with Hibernate} It behaves as
     * {@link dev.txweave.jdbc.JdbcTransactionManager#dataSource()} does. Its SQL sees changes to entities once they are
     * flushed.
     */
    public DataSource dataSource() {
        return dataSource;
    }

    @Override
    protected DataSource ownDataSource() {
        return dataSource;
    }

    /** The options of a {@link JpaTransactionManager}. */
    public static final class Builder extends TransactionManager.Builder<Builder> {
        private final EntityManagerFactory factory;
        private @Nullable DataSource replica;
        private boolean refuseWritesOutsideScopes;
        private @Nullable Integer maxConnections;
        private @Nullable Duration resolveLimit;

        private Builder(EntityManagerFactory factory) {
            this.factory = Objects.requireNonNull(factory, "factory");
        }

        /**
         * Sends new read-only transactions to a replica. They may not see what was just committed on the primary, so
         * they put nothing into the second-level cache.
         *
         * @param replica the replica's pool; none by default
         * @return this builder
         */
        public Builder replica(DataSource replica) {
            this.replica = Objects.requireNonNull(replica, "replica");
            return this;
        }

        /**
         * As {@link JdbcTransactionManager.Builder#refuseWritesOutsideScopes}.
         *
         * @param refuse false by default
         * @return this builder
         */
        public Builder refuseWritesOutsideScopes(boolean refuse) {
            refuseWritesOutsideScopes = refuse;
            return this;
        }

        /**
         * As {@link JdbcTransactionManager.Builder#maxConnections}.
         *
         * @param connections positive; read from the pool by default
         * @return this builder
         */
        public Builder maxConnections(int connections) {
            maxConnections = connections;
            return this;
        }

        /**
         * As {@link JdbcTransactionManager.Builder#resolveUnknownCommits}.
         *
         * @param limit how long to ask, positive; off by default
         * @return this builder
         */
        public Builder resolveUnknownCommits(Duration limit) {
            resolveLimit = Objects.requireNonNull(limit, "limit");
            return this;
        }

        private JdbcBackend jdbcOn(DataSource pool) {
            JdbcTransactionManager.Builder jdbc =
                    JdbcTransactionManager.builder(pool).refuseWritesOutsideScopes(refuseWritesOutsideScopes);
            if (replica != null) {
                jdbc.replica(replica);
            }
            if (maxConnections != null) {
                jdbc.maxConnections(maxConnections);
            }
            if (resolveLimit != null) {
                jdbc.resolveUnknownCommits(resolveLimit);
            }
            return new JdbcBackend(jdbc);
        }

        /**
         * {@return the manager}
         *
         * @throws IllegalArgumentException if an option is invalid, or the factory is not as {@link #create} describes
         */
        public JpaTransactionManager build() {
            HibernateVersions.checkSupported();
            SessionFactoryImplementor hibernate = Factories.hibernate(factory);
            return new JpaTransactionManager(
                    new JpaBackend(hibernate, jdbcOn(Factories.pool(hibernate)), replica != null), this);
        }

        @Override
        protected Builder self() {
            return this;
        }
    }
}
