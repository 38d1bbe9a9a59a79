package dev.txweave.jta;

import dev.txweave.TransactionManager;
import java.util.Objects;
import javax.sql.DataSource;
import javax.transaction.xa.XAResource;

/**
 * Runs transactions on a JTA coordinator, which does the two-phase commit and the recovery. A scope joins a
 * transaction that a container began, and its callbacks then run at that transaction's end.
 *
 * <p>JTA has no savepoints and no isolation levels, so NESTED inside a transaction is refused, as is a new transaction
 * that names a level.
 *
 * <pre>{@code
 * JtaTransactionManager manager = JtaTransactionManager.create(coordinator);
 * Transactions.register(manager);
 * DataSource orders = manager.dataSource(ordersPool);   // give these to your code, in place of the pools
 * DataSource ledger = manager.dataSource(ledgerPool);
 * }</pre>
 */
public final class JtaTransactionManager extends TransactionManager {
    private final JtaBackend backend;

    private JtaTransactionManager(JtaBackend backend, Builder options) {
        super(backend, options);
        this.backend = backend;
        backend.followScopes(this::currentTransaction);
    }

    /**
     * Makes a manager with the default options.
     *
     * @param coordinator the JTA implementation's or the container's transaction manager
     * @return the manager
     */
    public static JtaTransactionManager create(jakarta.transaction.TransactionManager coordinator) {
        return builder(coordinator).build();
    }

    /**
     * Starts a manager with options.
     *
     * @param coordinator as for {@link #create}
     * @return the builder
     */
    public static Builder builder(jakarta.transaction.TransactionManager coordinator) {
        return new Builder(coordinator);
    }

    /**
     * Guards a pool as {@link dev.txweave.jdbc.JdbcTransactionManager#dataSource()} does. If a database ends its part
     * of a transaction and the code swallows the error, the other parts are rolled back too. Read-only is enforced,
     * and no statement starts after the timeout. The coordinator alone does none of this.
     *
     * @param pool an XA pool that enlists its connections with this manager's coordinator
     * @return the data source for the application; the same one each time for the same pool
     * @throws IllegalArgumentException if the pool is itself a manager's data source
     */
    public DataSource dataSource(DataSource pool) {
        return backend.dataSource(Objects.requireNonNull(pool, "pool"));
    }

    /**
     * Corrects the error codes of a driver's XA resource, for a pool to enlist in its place. Drivers report a lost link
     * in ways that a coordinator takes for a success, a rollback or a heuristic outcome, and recovery then never
     * finishes the commit.
     *
     * @param driver the resource of a JDBC driver's XA connection
     * @return the resource to enlist
     */
    public static XAResource xaResource(XAResource driver) {
        return new CorrectedXaResource(Objects.requireNonNull(driver, "driver"));
    }

    /** The options of a {@link JtaTransactionManager}. */
    public static final class Builder extends TransactionManager.Builder<Builder> {
        private final jakarta.transaction.TransactionManager coordinator;

        private Builder(jakarta.transaction.TransactionManager coordinator) {
            this.coordinator = Objects.requireNonNull(coordinator, "coordinator");
        }

        /**
         * {@return the manager}
         *
         * @throws IllegalArgumentException if an option is invalid
         */
        public JtaTransactionManager build() {
            return new JtaTransactionManager(new JtaBackend(coordinator), this);
        }

        @Override
        protected Builder self() {
            return this;
        }
    }
}
