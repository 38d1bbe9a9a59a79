package dev.txweave.jpa;

import dev.txweave.TransactionManager;
import dev.txweave.jdbc.JdbcBackend;
import dev.txweave.jpa.internal.EnlistedSession;
import dev.txweave.jpa.internal.JpaTransaction;
import dev.txweave.spi.BackendTransaction;
import dev.txweave.spi.TransactionBackend;
import dev.txweave.spi.TransactionContext;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.hibernate.FlushMode;
import org.hibernate.Session;
import org.hibernate.SessionBuilder;
import org.hibernate.SessionFactory;
import org.hibernate.StatelessSession;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.jspecify.annotations.Nullable;

/** Puts a Hibernate session on top of each guarded JDBC transaction. */
final class JpaBackend implements TransactionBackend {
    private static final ThreadLocal<@Nullable BackendTransaction> ASKING = new ThreadLocal<>();

    private final SessionFactory factory;
    private final JdbcBackend jdbc;
    private final boolean hasReplica;

    /** One data source serves every session, because each new one would check the weaving of its first callers. */
    private final DataSource forSessions;

    JpaBackend(SessionFactoryImplementor factory, JdbcBackend jdbc, boolean hasReplica) {
        this.factory = factory;
        this.jdbc = jdbc;
        this.hasReplica = hasReplica;
        forSessions = jdbc.dataSource(ASKING::get);
    }

    SessionFactory factory() {
        return factory;
    }

    /** The session opens at once: the second-level cache trusts it to be older than the database's snapshot. */
    @Override
    public BackendTransaction begin(TransactionContext context) {
        BackendTransaction physical = jdbc.begin(context);
        boolean readOnly = context.isReadOnly();
        EnlistedSession stateful = new EnlistedSession(
                () -> handleOf(physical), connection -> openSession(connection, readOnly), readOnly);
        if (readOnly && hasReplica) {
            stateful.cacheNothing();
        }
        return new JpaTransaction(
                physical, stateful, () -> new EnlistedSession(() -> handleOf(physical), this::openStateless, readOnly));
    }

    private Session openSession(Connection connection, boolean readOnly) {
        SessionBuilder builder = factory.withOptions().connection(connection).autoClose(false);
        if (!readOnly) {
            return builder.openSession();
        }
        // Not the builder's readOnly(), which is new in 7.2, and under which findMultiple() throws in 7.4.
        Session session = builder.flushMode(FlushMode.MANUAL).openSession();
        session.setDefaultReadOnly(true);
        return session;
    }

    private StatelessSession openStateless(Connection connection) {
        return factory.openStatelessSession(connection);
    }

    /** Not the current transaction's: a session may first need SQL while its own is suspended. */
    private Connection handleOf(BackendTransaction physical) throws SQLException {
        ASKING.set(physical);
        try {
            return forSessions.getConnection();
        } finally {
            ASKING.remove();
        }
    }

    DataSource dataSource(TransactionManager manager, Supplier<@Nullable JpaTransaction> current) {
        return jdbc.dataSource(manager, () -> {
            JpaTransaction transaction = current.get();
            return transaction == null ? null : transaction.jdbc();
        });
    }
}
