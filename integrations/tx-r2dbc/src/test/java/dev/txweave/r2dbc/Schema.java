package dev.txweave.r2dbc;

import io.r2dbc.spi.ConnectionFactory;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;

/** A schema with the tables {@code item(name)} and {@code account(id, n)}, and a JDBC connection that looks from outside. */
final class Schema implements AutoCloseable {
    final Driver driver;
    final String name = "reactive_" + UUID.randomUUID().toString().replace("-", "");
    private final Connection observer;

    Schema(Driver driver) {
        this.driver = driver;
        observer = connect(false);
        if (driver != Driver.H2) {
            execute("create schema " + name);
            execute(use());
        }
        execute("create table item(name varchar(100) primary key)");
        execute("create table account(id int primary key, n int)");
    }

    private String use() {
        return (driver.isMariaDb() ? "use " : "set search_path = ") + name;
    }

    Connection connect(boolean toSchema) {
        try {
            Connection connection = DriverManager.getConnection(driver.jdbcUrl + (driver == Driver.H2 ? name : ""));
            if (toSchema && driver != Driver.H2) {
                connection.createStatement().execute(use());
            }
            return connection;
        } catch (SQLException failure) {
            throw new IllegalStateException(failure);
        }
    }

    ConnectionFactory connections() {
        return driver == Driver.H2
                ? driver.connectTo(name, "", 0)
                : driver.connectTo(name, driver.server().getHost(), driver.port());
    }

    void reset() {
        execute("delete from item");
        execute("delete from account");
        execute("insert into account values (1, 0), (2, 0)");
    }

    synchronized void execute(String sql) {
        try (Statement statement = observer.createStatement()) {
            statement.setQueryTimeout(30);
            statement.execute(sql);
        } catch (SQLException failure) {
            throw new IllegalStateException(failure);
        }
    }

    synchronized List<String> column(String query) {
        try (Statement statement = observer.createStatement();
                ResultSet rows = statement.executeQuery(query)) {
            List<String> values = new ArrayList<>();
            while (rows.next()) {
                values.add(rows.getString(1));
            }
            return values;
        } catch (SQLException failure) {
            throw new IllegalStateException(failure);
        }
    }

    @Override
    public void close() throws SQLException {
        try (observer) {
            execute(driver == Driver.H2 ? "shutdown" : "drop schema " + name + (driver.isMariaDb() ? "" : " cascade"));
        }
    }
}
