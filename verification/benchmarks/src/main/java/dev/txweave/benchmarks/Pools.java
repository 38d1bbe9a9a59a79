package dev.txweave.benchmarks;

import com.zaxxer.hikari.HikariDataSource;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.UUID;

/** HikariCP with its defaults, over a table of accounts. */
final class Pools {

    private Pools() {}

    static HikariDataSource h2(int rows) throws SQLException {
        // Otherwise H2 answers a repeated query from its cache, and reads no rows from the table.
        return withAccounts("jdbc:h2:mem:" + UUID.randomUUID() + ";OPTIMIZE_REUSE_RESULTS=0", rows);
    }

    static HikariDataSource withAccounts(String url, int rows) throws SQLException {
        HikariDataSource pool = new HikariDataSource();
        pool.setJdbcUrl(url);
        pool.setMaximumPoolSize(2);
        dropAccounts(pool);
        try (Connection connection = pool.getConnection();
                Statement create = connection.createStatement()) {
            create.execute("create table bench_account (id int primary key, owner varchar(40), balance bigint)");
            try (PreparedStatement insert = connection.prepareStatement("insert into bench_account values (?, ?, 0)")) {
                for (int id = 1; id <= rows; id++) {
                    insert.setInt(1, id);
                    insert.setString(2, "owner " + id);
                    insert.executeUpdate();
                }
            }
        }
        return pool;
    }

    static void dropAccounts(HikariDataSource pool) throws SQLException {
        try (Connection connection = pool.getConnection();
                Statement drop = connection.createStatement()) {
            drop.execute("drop table if exists bench_account");
        }
    }
}
