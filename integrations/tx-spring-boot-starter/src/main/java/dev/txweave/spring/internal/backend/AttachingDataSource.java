package dev.txweave.spring.internal.backend;

import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.SQLException;
import javax.sql.DataSource;
import org.hibernate.engine.jdbc.connections.spi.ConnectionProvider;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SessionImplementor;
import org.hibernate.resource.jdbc.spi.LogicalConnectionImplementor;
import org.jspecify.annotations.Nullable;
import org.springframework.core.InfrastructureProxy;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.util.ReflectionUtils;

/**
 * Hibernate's data source. It gives the pool's own connections, except to a session that a transaction is attaching.
 * Spring and the application make the sessions, so none can be handed a connection when it opens.
 */
final class AttachingDataSource extends DelegatingDataSource implements InfrastructureProxy {
    private static final ThreadLocal<@Nullable Connection> ATTACHING = new ThreadLocal<>();

    private volatile @Nullable Connections connections;

    private AttachingDataSource(DataSource pool) {
        super(pool);
    }

    static AttachingDataSource installIn(SessionFactoryImplementor factory) {
        ConnectionProvider provider = factory.getServiceRegistry().requireService(ConnectionProvider.class);
        // The class that has it differs between versions of Hibernate.
        Method setter = ReflectionUtils.findMethod(provider.getClass(), "setDataSource", DataSource.class);
        if (setter == null || !provider.getClass().getName().startsWith("org.hibernate.engine.")) {
            throw new IllegalArgumentException(
                    "Hibernate connects through a " + provider.getClass().getName() + ", which is not known.");
        }
        DataSource pool = beneath(provider.unwrap(DataSource.class));
        AttachingDataSource attaching = new AttachingDataSource(pool);
        ReflectionUtils.invokeMethod(setter, provider, attaching);
        return attaching;
    }

    /** Lets pool deadlocks be seen that a session with no transaction is part of. */
    void borrowThrough(Connections managers) {
        if (managers.pool.equals(getTargetDataSource())) {
            connections = managers;
        }
    }

    static DataSource beneath(DataSource hibernates) {
        return hibernates instanceof AttachingDataSource attaching ? attaching.obtainTargetDataSource() : hibernates;
    }

    /** Makes the session give back the connection that it may have, and use this one until it is detached. */
    @SuppressWarnings("ReferenceEquality")
    static void attach(SessionImplementor session, Connection connection) {
        LogicalConnectionImplementor logical = session.getJdbcCoordinator().getLogicalConnection();
        logical.manualDisconnect();
        ATTACHING.set(connection);
        try {
            if (logical.getPhysicalConnection() != connection) {
                throw new IllegalStateException("The session that is bound to this thread has a connection of its own,"
                        + " so its work would not be part of the transaction. Open it with createEntityManager().");
            }
        } finally {
            ATTACHING.set(null);
        }
    }

    static void detach(SessionImplementor session) {
        session.getJdbcCoordinator().getLogicalConnection().manualDisconnect();
    }

    /** Code that takes its data source from Hibernate then finds the transaction, which is bound under the pool. */
    @Override
    public Object getWrappedObject() {
        return obtainTargetDataSource();
    }

    @Override
    public Connection getConnection() throws SQLException {
        Connection attaching = ATTACHING.get();
        if (attaching != null) {
            return attaching;
        }
        Connections managers = connections;
        return managers != null ? managers.borrow() : super.getConnection();
    }
}
