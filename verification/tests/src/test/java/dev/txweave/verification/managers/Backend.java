package dev.txweave.verification.managers;

import com.arjuna.ats.internal.jta.transaction.arjunacore.TransactionSynchronizationRegistryImple;
import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import dev.txweave.TransactionManager;
import dev.txweave.Transactions;
import dev.txweave.jdbc.JdbcTransactionManager;
import dev.txweave.jpa.JpaTransactionManager;
import dev.txweave.jta.JtaTransactionManager;
import dev.txweave.verification.managers.NoteService.Notes;
import io.agroal.api.AgroalDataSource;
import io.agroal.api.configuration.supplier.AgroalDataSourceConfigurationSupplier;
import io.agroal.narayana.NarayanaTransactionIntegration;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Id;
import jakarta.persistence.PersistenceConfiguration;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.function.LongSupplier;
import javax.sql.DataSource;
import org.h2.jdbcx.JdbcDataSource;

/** A manager on H2, the way that the service writes under it, and every database in which a note must end up. */
record Backend(
        TransactionManager manager, Notes notes, List<String> urls, LongSupplier borrowed, AutoCloseable resources) {

    @Entity(name = "Note")
    static class Note {
        @Id
        String id;
    }

    static Backend open(String name) throws SQLException {
        return switch (name) {
            case "JDBC" -> jdbc();
            case "JPA with SQL" -> jpa(false);
            case "JPA with entities" -> jpa(true);
            case "JTA" -> jta();
            default -> throw new IllegalArgumentException(name);
        };
    }

    private static Backend jdbc() throws SQLException {
        HikariDataSource pool = pool(database("jdbc"));
        JdbcTransactionManager manager = JdbcTransactionManager.create(pool);
        return new Backend(
                manager,
                note -> insert(manager.dataSource(), note),
                List.of(pool.getJdbcUrl()),
                () -> pool.getHikariPoolMXBean().getActiveConnections(),
                pool);
    }

    private static Backend jpa(boolean entities) throws SQLException {
        HikariDataSource pool = pool(database("jpa" + entities));
        EntityManagerFactory factory = new PersistenceConfiguration("notes")
                .managedClass(Note.class)
                .property("jakarta.persistence.nonJtaDataSource", pool)
                .createEntityManagerFactory();
        JpaTransactionManager manager = JpaTransactionManager.create(factory);
        Notes notes = text -> {
            // JPA cannot write with no transaction.
            if (entities && Transactions.isActive()) {
                Note note = new Note();
                note.id = text;
                manager.entityManager().persist(note);
            } else {
                insert(manager.dataSource(), text);
            }
        };
        return new Backend(
                manager,
                notes,
                List.of(pool.getJdbcUrl()),
                () -> pool.getHikariPoolMXBean().getActiveConnections(),
                () -> {
                    factory.close();
                    pool.close();
                });
    }

    private static Backend jta() throws SQLException {
        List<String> urls = List.of(database("first"), database("second"));
        AgroalDataSource first = xaPool(urls.get(0));
        AgroalDataSource second = xaPool(urls.get(1));
        JtaTransactionManager manager =
                JtaTransactionManager.create(com.arjuna.ats.jta.TransactionManager.transactionManager());
        Notes notes = note -> {
            insert(manager.dataSource(first), note);
            insert(manager.dataSource(second), note);
        };
        return new Backend(
                manager,
                notes,
                urls,
                () -> first.getMetrics().activeCount() + second.getMetrics().activeCount(),
                () -> {
                    first.close();
                    second.close();
                });
    }

    private static String database(String name) throws SQLException {
        String url = "jdbc:h2:mem:" + name + ";DB_CLOSE_DELAY=-1";
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement()) {
            statement.execute("CREATE TABLE IF NOT EXISTS note (id VARCHAR(20) PRIMARY KEY)");
        }
        return url;
    }

    private static HikariDataSource pool(String url) {
        HikariConfig config = new HikariConfig();
        config.setJdbcUrl(url);
        config.setMaximumPoolSize(2);
        return new HikariDataSource(config);
    }

    private static AgroalDataSource xaPool(String url) throws SQLException {
        var enlistment = new NarayanaTransactionIntegration(
                com.arjuna.ats.jta.TransactionManager.transactionManager(),
                new TransactionSynchronizationRegistryImple());
        return AgroalDataSource.from(new AgroalDataSourceConfigurationSupplier()
                .metricsEnabled()
                .connectionPoolConfiguration(pool -> pool.maxSize(2)
                        .transactionIntegration(enlistment)
                        .connectionFactoryConfiguration(factory -> factory.connectionProviderClass(JdbcDataSource.class)
                                .jdbcUrl(url))));
    }

    private static void insert(DataSource source, String note) throws SQLException {
        try (Connection connection = source.getConnection();
                PreparedStatement insert = connection.prepareStatement("INSERT INTO note VALUES (?)")) {
            insert.setString(1, note);
            insert.executeUpdate();
        }
    }
}
