package dev.txweave.benchmarks;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;

/** What a transaction does with its connection: the same JDBC for every contender. */
interface Work {
    Work NOTHING = new Work() {
        @Override
        public long on(Connection connection) {
            return 1;
        }
    };

    Work UPDATE = new Work() {
        @Override
        public long on(Connection connection) throws SQLException {
            try (PreparedStatement update =
                    connection.prepareStatement("update bench_account set balance = balance + 1 where id = ?")) {
                update.setInt(1, 1);
                return update.executeUpdate();
            }
        }
    };

    Work READ_ALL = new Work() {
        @Override
        public long on(Connection connection) throws SQLException {
            long sum = 0;
            try (PreparedStatement select =
                            connection.prepareStatement("select id, owner, balance from bench_account");
                    ResultSet rows = select.executeQuery()) {
                while (rows.next()) {
                    sum += rows.getInt(1) + rows.getString(2).length() + rows.getLong(3);
                }
            }
            return sum;
        }
    };

    long on(Connection connection) throws SQLException;
}
