package dev.txweave.jpa;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.Registration;
import dev.txweave.Transactional;
import dev.txweave.Transactions;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.PersistenceConfiguration;
import jakarta.persistence.PersistenceUnitTransactionType;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import org.h2.jdbcx.JdbcDataSource;
import org.hibernate.cfg.MultiTenancySettings;
import org.hibernate.context.spi.TenantSchemaMapper;
import org.junit.jupiter.api.Test;

class SetUpTest {
    private final JdbcDataSource pool = new JdbcDataSource();

    // docs:begin jpa-service
    static class Accounts {
        private final EntityManager entityManager;

        Accounts(EntityManager entityManager) {
            this.entityManager = entityManager;
        }

        @Transactional
        void open(String id, int balance) {
            entityManager.persist(new Account(id, balance));
        }

        @Transactional(retries = 3)
        void transfer(String from, String to, int amount) {
            entityManager.find(Account.class, from).balance -= amount;
            entityManager.find(Account.class, to).balance += amount;
        }
    }
    // docs:end

    SetUpTest() {
        pool.setURL(Shop.h2("recipe"));
    }

    @Test
    void theRecipeInTheManualCommits() throws SQLException {
        // docs:begin jpa-set-up
        EntityManagerFactory factory = new PersistenceConfiguration("bank")
                .managedClass(Account.class)
                .property("jakarta.persistence.nonJtaDataSource", pool)
                .createEntityManagerFactory();
        JpaTransactionManager manager = JpaTransactionManager.create(factory);
        Registration registration = Transactions.register(manager);
        Accounts accounts = new Accounts(manager.entityManager());
        // docs:end
        try (factory;
                registration;
                Connection connection = pool.getConnection();
                Statement statement = connection.createStatement()) {
            factory.getSchemaManager().create(false);
            accounts.open("ann", 100);
            accounts.open("bob", 0);
            accounts.transfer("ann", "bob", 30);
            ResultSet row =
                    statement.executeQuery("SELECT LISTAGG(balance, ',') WITHIN GROUP (ORDER BY id) FROM jpa_account");
            assertThat(row.next()).isTrue();
            assertThat(row.getString(1)).isEqualTo("70,30");
        }
    }

    @Test
    void aFactoryWithNoDataSourceIsRefused() {
        assertRefused(
                new PersistenceConfiguration("url").property(PersistenceConfiguration.JDBC_URL, Shop.h2("url")),
                "nonJtaDataSource");
    }

    @Test
    void aJtaFactoryIsRefused() {
        assertRefused(
                onPool().transactionType(PersistenceUnitTransactionType.JTA)
                        .property("hibernate.dialect", "H2")
                        .property("hibernate.boot.allow_jdbc_metadata_access", false),
                "JtaTransactionManager");
    }

    @Test
    void aFactoryWithAUserOfItsOwnIsRefused() {
        assertRefused(
                onPool().property(PersistenceConfiguration.JDBC_USER, "clerk")
                        .property("hibernate.dialect", "H2")
                        .property("hibernate.boot.allow_jdbc_metadata_access", false),
                "user");
    }

    @Test
    void aFactoryWithASchemaForEachTenantIsRefused() {
        TenantSchemaMapper<String> schemas = tenant -> tenant;
        assertRefused(onPool().property(MultiTenancySettings.MULTI_TENANT_SCHEMA_MAPPER, schemas), "tenant");
    }

    private PersistenceConfiguration onPool() {
        return new PersistenceConfiguration("refused").property("jakarta.persistence.nonJtaDataSource", pool);
    }

    private static void assertRefused(PersistenceConfiguration configuration, String hint) {
        try (EntityManagerFactory factory = configuration.createEntityManagerFactory()) {
            assertThatThrownBy(() -> JpaTransactionManager.create(factory))
                    .isInstanceOf(IllegalArgumentException.class)
                    .hasMessageContaining(hint);
        }
    }
}
