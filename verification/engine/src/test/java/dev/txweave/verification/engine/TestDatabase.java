package dev.txweave.verification.engine;

import com.zaxxer.hikari.HikariDataSource;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import javax.sql.DataSource;

/** A fresh H2 database with one table, a pool for the code under test, and a separate connection to look through. */
final class TestDatabase implements AutoCloseable {
    final HikariDataSource pool = new HikariDataSource();
    private final Connection observer;

    TestDatabase(int poolSize) {
        String url = "jdbc:h2:mem:" + UUID.randomUUID();
        try {
            observer = DriverManager.getConnection(url);
            try (Statement statement = observer.createStatement()) {
                statement.execute("create table item (name varchar(40) primary key)");
            }
        } catch (SQLException failure) {
            throw new IllegalStateException(failure);
        }
        pool.setJdbcUrl(url);
        pool.setMaximumPoolSize(poolSize);
        pool.setMinimumIdle(0);
        pool.setConnectionTimeout(poolSize == 1 ? 1_000 : 20_000);
    }

    static void insert(DataSource dataSource, String name) {
        try (Connection connection = dataSource.getConnection();
                PreparedStatement insert = connection.prepareStatement("insert into item values (?)")) {
            insert.setString(1, name);
            insert.executeUpdate();
        } catch (SQLException failure) {
            throw new IllegalStateException(failure);
        }
    }

    static List<String> read(Connection connection) throws SQLException {
        List<String> names = new ArrayList<>();
        try (Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery("select name from item order by name")) {
            while (rows.next()) {
                names.add(rows.getString(1));
            }
        }
        return names;
    }

    /** What is committed. */
    List<String> rows() {
        try {
            return read(observer);
        } catch (SQLException failure) {
            throw new IllegalStateException(failure);
        }
    }

    int connectionsOut() {
        return pool.getHikariPoolMXBean() == null
                ? 0
                : pool.getHikariPoolMXBean().getActiveConnections();
    }

    @Override
    public void close() throws SQLException {
        pool.close();
        observer.close();
    }
}
