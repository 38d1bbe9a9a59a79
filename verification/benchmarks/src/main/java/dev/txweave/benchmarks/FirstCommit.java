package dev.txweave.benchmarks;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import org.h2.jdbcx.JdbcDataSource;

/** A whole program: it commits one UPDATE on H2, and prints the time. It has no pool, so nothing else needs SLF4J. */
public final class FirstCommit {

    private FirstCommit() {}

    public static void main(String[] args) throws SQLException {
        JdbcDataSource database = new JdbcDataSource();
        database.setURL("jdbc:h2:mem:first");
        try (Connection keepsItOpen = database.getConnection();
                Statement statement = keepsItOpen.createStatement()) {
            statement.execute("create table bench_account (id int primary key, balance bigint)");
            statement.execute("insert into bench_account values (1, 0)");
            Contender.named(args[0], database).transact(Work.UPDATE);
            // This clock is the operating system's, so the parent can compare it with its own.
            System.out.println(System.nanoTime());
        }
    }
}
