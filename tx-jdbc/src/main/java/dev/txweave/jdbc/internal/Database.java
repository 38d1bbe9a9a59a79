package dev.txweave.jdbc.internal;

import dev.txweave.jdbc.internal.sql.Dialect;
import dev.txweave.spi.TransactionContext;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.WeakHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import javax.sql.DataSource;

/** A pool, and the kinds of database that its connections have led to. One that routes can lead to several. */
public final class Database {
    /** How many back ends each pool has. */
    private static final Map<DataSource, AtomicInteger> USERS = new WeakHashMap<>();

    private final DataSource pool;
    private final boolean enforceReadOnly;
    private final boolean enlisted;

    /** The pool itself, beneath one that enlists. */
    private final DataSource lender;

    private final AtomicInteger users;
    final PoolSize size;

    /** How long to ask about a lost commit; zero for not at all. */
    final long resolveNanos;

    private volatile Product[] products = {};

    /** A {@code maxConnections} of zero leaves the size to the pool. */
    public Database(DataSource pool, boolean enforceReadOnly, int maxConnections, long resolveNanos) {
        this.pool = Objects.requireNonNull(pool, "pool");
        this.enforceReadOnly = enforceReadOnly;
        this.resolveNanos = resolveNanos;
        enlisted = pool instanceof EnlistingPool;
        lender = enlisted && pool instanceof ForwardingDataSource enlisting ? enlisting.pool : pool;
        size = new PoolSize(lender, maxConnections);
        AtomicInteger first = new AtomicInteger();
        synchronized (USERS) {
            // A coordinator's transaction can move to another thread, so it counts only while a scope suspends it.
            users = size.isKnown() && !enlisted
                    ? Objects.requireNonNullElse(USERS.putIfAbsent(pool, first), first)
                    : first;
        }
        users.incrementAndGet();
    }

    /** Whether another manager has this pool, and so may borrow from it inside a transaction that is not suspended. */
    public boolean isShared() {
        return users.get() > 1;
    }

    boolean lent(Session session) {
        return session.product.database.lender == lender;
    }

    /** Takes a connection from the pool, unless the wait for it would complete a deadlock. */
    public Connection borrow() throws SQLException {
        PoolWait wait = PoolWait.begin(this);
        if (wait == null) {
            return pool.getConnection();
        }
        try {
            return pool.getConnection();
        } catch (SQLException failure) {
            throw SelfWaitHint.explain(failure, PoolWait.holdersOf(List.of(this)));
        } finally {
            wait.end();
        }
    }

    /** Borrows a connection and begins a transaction on it, or throws and holds nothing. */
    public Session begin(TransactionContext context) throws SQLException {
        Connection connection = borrow();
        Session session;
        try {
            // The hint comes before any other call, since drivers and lazy data sources pick a replica by it.
            boolean hinted = context.isReadOnly() && !enlisted && hintReadOnly(connection, context);
            session = newSession(productOf(connection), connection, context);
            if (hinted) {
                session.onRelease(() -> connection.setReadOnly(false));
            }
        } catch (Throwable failure) {
            discard(connection);
            throw failure;
        }
        try {
            if (resolveNanos > 0 && session.product.dialect != Dialect.POSTGRESQL) {
                throw new SQLException("resolveUnknownCommits needs PostgreSQL, and this database is "
                        + session.product.name + ". Remove that option from the manager.");
            }
            session.begin();
            return session;
        } catch (Throwable failure) {
            session.releaseAfterFailedBegin();
            throw failure;
        }
    }

    /** Returns whether that changed the connection. The driver is free to refuse, if nothing changes by that. */
    private static boolean hintReadOnly(Connection connection, TransactionContext context) throws SQLException {
        if (connection.isReadOnly()) {
            return false;
        }
        try {
            connection.setReadOnly(true);
            return true;
        } catch (SQLException failure) {
            if (SqlErrors.any(failure, SqlErrors::isConnectionFailure)
                    || Pools.beneath(connection).isReadOnly()) {
                throw failure;
            }
            Log.LOG.debug("The driver refused the read-only hint of {}", context.name(), failure);
            return false;
        }
    }

    public Dialect dialectOf(Connection connection) throws SQLException {
        return productOf(connection).dialect;
    }

    private Product productOf(Connection connection) throws SQLException {
        DatabaseMetaData metaData = connection.getMetaData();
        String name = Product.nameIn(metaData);
        for (Product product : products) {
            if (product.name.equals(name)) {
                return product;
            }
        }
        return add(new Product(this, name, metaData));
    }

    private synchronized Product add(Product product) {
        Product[] more = Arrays.copyOf(products, products.length + 1);
        more[more.length - 1] = product;
        products = more;
        return product;
    }

    private Session newSession(Product product, Connection connection, TransactionContext context) {
        Dialect dialect = product.dialect;
        if (dialect == Dialect.H2) {
            return new H2Session(product, connection, context);
        }
        if (dialect == Dialect.POSTGRESQL) {
            return resolveNanos > 0
                    ? new ResolvingSession(product, connection, context)
                    : new PostgresSession(product, connection, context);
        }
        if (dialect.isMySqlFamily()) {
            return new MariaDbSession(product, connection, context);
        }
        if (dialect == Dialect.SQLITE) {
            return new SqliteSession(product, connection, context);
        }
        return dialect == Dialect.SQL_SERVER
                ? new SqlServerSession(product, connection, context)
                : new StandardSession(product, connection, context);
    }

    public DataSource pool() {
        return pool;
    }

    /** Whether a connection has been seen, and every one has had savepoints. */
    public boolean isKnownToHaveSavepoints() {
        Product[] known = products;
        for (Product product : known) {
            if (!product.hasSavepoints) {
                return false;
            }
        }
        return known.length > 0;
    }

    /** Whether this is a conflict on any of the databases, which its driver does not report under class 40. */
    public boolean isVendorConflict(SQLException error) {
        return Arrays.stream(products).anyMatch(product -> Conflicts.includes(product.dialect, error.getErrorCode()));
    }

    boolean enforcesReadOnly() {
        return enforceReadOnly;
    }

    /** Whether a coordinator begins and ends the transactions: see {@link EnlistingPool}. */
    boolean isEnlisted() {
        return enlisted;
    }

    /** Gets rid of a connection whose state is not known, so that no borrower inherits it. */
    public void discard(Connection connection) {
        if (enlisted) {
            Discarding.close(connection);
        } else {
            Discarding.discard(pool, connection);
        }
    }
}
