package dev.txweave.jpa.internal;

import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.PersistenceException;
import javax.sql.DataSource;
import org.hibernate.boot.spi.SessionFactoryOptions;
import org.hibernate.cfg.JdbcSettings;
import org.hibernate.engine.jdbc.connections.spi.ConnectionProvider;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.resource.transaction.spi.TransactionCoordinatorBuilder;

/** Finds the pool behind a factory, and refuses a factory that would have connected in any other way. */
public final class Factories {

    private Factories() {}

    public static SessionFactoryImplementor hibernate(EntityManagerFactory factory) {
        try {
            return factory.unwrap(SessionFactoryImplementor.class);
        } catch (PersistenceException otherProvider) {
            throw new IllegalArgumentException(
                    "JpaTransactionManager needs Hibernate as the JPA provider, but was given a "
                            + factory.getClass().getName() + ". Build the factory with Hibernate.",
                    otherProvider);
        }
    }

    public static DataSource pool(SessionFactoryImplementor factory) {
        if (factory.getServiceRegistry()
                .requireService(TransactionCoordinatorBuilder.class)
                .isJta()) {
            throw new IllegalArgumentException("The EntityManagerFactory is set up for JTA. Make its persistence unit"
                    + " RESOURCE_LOCAL, or use JtaTransactionManager.");
        }
        SessionFactoryOptions options = factory.getSessionFactoryOptions();
        if (options.isMultiTenancyEnabled() || HibernateVersions.mapsTenants(options)) {
            throw new IllegalArgumentException("The EntityManagerFactory chooses a database, schema or user for each"
                    + " tenant, which the manager's connections would bypass. Use @TenantId, or a DataSource that"
                    + " routes by tenant.");
        }
        ConnectionProvider provider = factory.getServiceRegistry().getService(ConnectionProvider.class);
        if (provider == null || !provider.isUnwrappableAs(DataSource.class)) {
            throw new IllegalArgumentException("The EntityManagerFactory does not connect through a DataSource. Give it"
                    + " your pool as the property " + JdbcSettings.JAKARTA_NON_JTA_DATASOURCE + ".");
        }
        // Hibernate copies the standard properties to these two, and reads only these.
        if (factory.getProperties().containsKey("hibernate.connection.datasource")
                && factory.getProperties().containsKey("hibernate.connection.username")) {
            throw new IllegalArgumentException("The EntityManagerFactory names a database user beside its DataSource,"
                    + " which the manager's connections would not use. Set the user on the DataSource alone.");
        }
        return provider.unwrap(DataSource.class);
    }
}
