package dev.txweave.jpa;

import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.Registration;
import dev.txweave.Transactional;
import dev.txweave.Transactions;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.PersistenceConfiguration;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import org.h2.jdbcx.JdbcDataSource;
import org.junit.jupiter.api.Test;

class RecipeTest {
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

    RecipeTest() {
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
}
