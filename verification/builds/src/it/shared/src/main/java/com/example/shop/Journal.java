package com.example.shop;

import dev.txweave.Transactions;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import org.h2.jdbcx.JdbcDataSource;

/** A table in a file, new for each run. The test that ran the build reads it afterwards. */
public final class Journal {
    static final JdbcTransactionManager MANAGER = open();

    private Journal() {}

    private static JdbcTransactionManager open() {
        JdbcDataSource file = new JdbcDataSource();
        file.setURL("jdbc:h2:./target/journal");
        try (Connection connection = file.getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute("drop table if exists journal");
            statement.execute("create table journal (id int generated always as identity, entry varchar(200))");
        } catch (SQLException failure) {
            throw new IllegalStateException(failure);
        }
        JdbcTransactionManager manager = JdbcTransactionManager.create(file);
        Transactions.register(manager);
        return manager;
    }

    /** Has one order accepted and one refused. Any other failure fails the build. */
    public static void tryBoth(Desk desk) {
        desk.place("accepted");
        try {
            desk.place("refused");
        } catch (Refusal expected) {
            // The rows show what became of it.
        }
    }

    public static void write(String entry) {
        try (Connection connection = MANAGER.dataSource().getConnection();
                PreparedStatement insert = connection.prepareStatement("insert into journal (entry) values (?)")) {
            insert.setString(1, entry);
            insert.executeUpdate();
        } catch (SQLException failure) {
            throw new IllegalStateException(failure);
        }
    }

    /** Writes first, so that a refusal leaves something to roll back. */
    public static void book(String order) {
        write("order " + order);
        if (order.equals("refused")) {
            throw new Refusal();
        }
    }

    /** Takes orders. */
    public interface Desk {
        void place(String order);
    }

    private static final class Refusal extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }
}
