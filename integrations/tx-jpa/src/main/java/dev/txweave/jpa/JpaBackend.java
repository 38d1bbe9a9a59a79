package dev.txweave.jpa;

import dev.txweave.jdbc.JdbcBackend;
import dev.txweave.spi.BackendTransaction;
import dev.txweave.spi.TransactionBackend;
import dev.txweave.spi.TransactionContext;
import jakarta.persistence.CacheStoreMode;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.hibernate.Session;
import org.hibernate.cfg.CacheSettings;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.jspecify.annotations.Nullable;

/** Puts a Hibernate session on top of each guarded JDBC transaction. */
final class JpaBackend implements TransactionBackend {
    private static final ThreadLocal<@Nullable BackendTransaction> ASKING = new ThreadLocal<>();

    private final SessionFactoryImplementor factory;
    private final JdbcBackend jdbc;
    private final boolean hasReplica;

    /** One data source serves every session, because each new one would check the weaving of its first callers. */
    private final DataSource forSessions;

    JpaBackend(SessionFactoryImplementor factory, @Nullable DataSource replica) {
        this.factory = factory;
        jdbc = new JdbcBackend(Factories.pool(factory), replica, true);
        hasReplica = replica != null;
        forSessions = jdbc.dataSource(ASKING::get);
    }

    SessionFactoryImplementor factory() {
        return factory;
    }

    /** The session opens at once: the second-level cache trusts it to be older than the database's snapshot. */
    @Override
    public BackendTransaction begin(TransactionContext context) {
        BackendTransaction physical = jdbc.begin(context);
        SessionConnection connection = new SessionConnection(() -> handleOf(physical));
        Session session = factory.withOptions()
                .connection(connection.proxy())
                .autoClose(false)
                .readOnly(context.isReadOnly())
                .openSession();
        if (context.isReadOnly() && hasReplica) {
            // As a property, because find() reads that and ignores the session's cache mode.
            session.setProperty(CacheSettings.JAKARTA_SHARED_CACHE_STORE_MODE, CacheStoreMode.BYPASS);
        }
        return new JpaTransaction(physical, connection, session);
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

    DataSource dataSource(Supplier<@Nullable JpaTransaction> current) {
        return jdbc.dataSource(() -> {
            JpaTransaction transaction = current.get();
            return transaction == null ? null : transaction.jdbc();
        });
    }
}
