package dev.txweave.jpa;

import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import dev.txweave.Registration;
import dev.txweave.Transactions;
import dev.txweave.fixture.Scopes;
import jakarta.persistence.CollectionTable;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.SequenceGenerator;
import jakarta.persistence.Table;
import jakarta.persistence.TableGenerator;
import jakarta.transaction.Synchronization;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.stat.Statistics;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Hibernate on a real database. Each test starts with ann=100, and must leave no session or connection open. */
final class Shop implements BeforeAllCallback, BeforeEachCallback, AfterEachCallback, AfterAllCallback {
    final String url;
    final HikariDataSource pool = new HikariDataSource();
    final Faults faults = new Faults();
    private final Map<String, ?> properties;
    EntityManagerFactory factory;
    JpaTransactionManager manager;
    EntityManager entities;
    private Registration registration;

    @Entity(name = "Ticket")
    @Table(name = "jpa_ticket")
    static class Ticket {
        @Id
        @GeneratedValue(generator = "jpa_ticket_ids")
        @SequenceGenerator(name = "jpa_ticket_ids", allocationSize = 1)
        Long id;
    }

    @Entity(name = "Voucher")
    @Table(name = "jpa_voucher")
    static class Voucher {
        @Id
        @GeneratedValue(strategy = GenerationType.TABLE, generator = "jpa_voucher_ids")
        @TableGenerator(name = "jpa_voucher_ids", table = "jpa_voucher_ids", allocationSize = 1)
        Long id;
    }

    @Entity(name = "Basket")
    @Table(name = "jpa_basket")
    static class Basket {
        @Id
        String id;

        @ElementCollection
        @CollectionTable(name = "jpa_basket_item")
        List<String> items = new ArrayList<>();
    }

    Shop(String url, int connections, Map<String, ?> properties) {
        this.url = url;
        this.properties = properties;
        pool.setDataSource(faults.connectingTo(url));
        pool.setMaximumPoolSize(connections);
        pool.setConnectionTimeout(2000);
    }

    static String h2(String name) {
        return "jdbc:h2:mem:" + name + ";DB_CLOSE_DELAY=-1;DEFAULT_LOCK_TIMEOUT=100";
    }

    @Override
    public void beforeAll(ExtensionContext context) {
        Map<String, Object> all = new HashMap<>(Map.of(
                "jakarta.persistence.nonJtaDataSource",
                faults.counting(pool),
                "hibernate.hbm2ddl.auto",
                "create-drop",
                "hibernate.generate_statistics",
                true,
                "hibernate.cache.use_second_level_cache",
                false));
        all.putAll(properties);
        factory = Units.factory(all, Account.class, Ticket.class, Voucher.class, Basket.class);
        manager = JpaTransactionManager.create(factory);
        entities = manager.entityManager();
    }

    @Override
    public void beforeEach(ExtensionContext context) throws SQLException {
        elsewhere("DELETE FROM jpa_account");
        elsewhere("INSERT INTO jpa_account (id, balance, version) VALUES ('ann', 100, 0)");
        factory.getCache().evictAll();
        statistics().clear();
        faults.reset();
        registration = Transactions.override(manager);
    }

    @Override
    public void afterEach(ExtensionContext context) {
        registration.close();
        assertThat(pool.getHikariPoolMXBean().getActiveConnections()).isZero();
        assertThat(statistics().getSessionCloseCount())
                .isGreaterThanOrEqualTo(statistics().getSessionOpenCount());
    }

    @Override
    public void afterAll(ExtensionContext context) {
        factory.close();
        pool.close();
    }

    Statistics statistics() {
        return factory.unwrap(SessionFactory.class).getStatistics();
    }

    Account ann() {
        return entities.find(Account.class, "ann");
    }

    /** Runs the body while another connection holds ann's row. */
    void whileAnnIsLocked(Scopes.Work body) throws Exception {
        try (Connection rival = DriverManager.getConnection(url);
                Statement lock = rival.createStatement()) {
            rival.setAutoCommit(false);
            lock.execute("UPDATE jpa_account SET balance = 5 WHERE id = 'ann'");
            body.run();
            rival.rollback();
        }
    }

    /** Registers with Hibernate's own transaction. */
    void aroundHibernatesCompletion(Scopes.Work before, Scopes.Work after) {
        entities.unwrap(Session.class).getTransaction().registerSynchronization(new Synchronization() {
            @Override
            public void beforeCompletion() {
                unchecked(before);
            }

            @Override
            public void afterCompletion(int status) {
                unchecked(after);
            }
        });
    }

    private static void unchecked(Scopes.Work body) {
        try {
            body.run();
        } catch (Exception failure) {
            throw failure instanceof RuntimeException unchecked ? unchecked : new IllegalStateException(failure);
        }
    }

    /** Runs SQL through the manager's data source. */
    void sql(String sql) throws SQLException {
        try (Connection connection = manager.dataSource().getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }

    /** Runs SQL on a connection that the manager knows nothing of. */
    void elsewhere(String sql) throws SQLException {
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }

    /** The committed accounts, as {@code id=balance}. */
    List<String> rows() throws SQLException {
        return column("SELECT CONCAT(id, '=', balance) FROM jpa_account ORDER BY id");
    }

    List<String> column(String sql) throws SQLException {
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery(sql)) {
            List<String> values = new ArrayList<>();
            while (rows.next()) {
                values.add(rows.getString(1));
            }
            return values;
        }
    }
}
