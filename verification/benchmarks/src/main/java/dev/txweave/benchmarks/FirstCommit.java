package dev.txweave.benchmarks;

import com.zaxxer.hikari.HikariDataSource;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import javax.sql.DataSource;
import org.h2.jdbcx.JdbcDataSource;

/** A whole program: it commits one UPDATE on H2, and prints the time. */
public final class FirstCommit {
    static final String POOLED = "HikariCP";
    static final String UNPOOLED = "no pool";

    private FirstCommit() {}

    /** Takes the contender's name, and {@link #POOLED} or {@link #UNPOOLED}. */
    public static void main(String[] args) throws SQLException {
        JdbcDataSource database = new JdbcDataSource();
        database.setURL("jdbc:h2:mem:first");
        try (Connection keepsItOpen = database.getConnection();
                Statement statement = keepsItOpen.createStatement()) {
            statement.execute("create table bench_account (id int primary key, balance bigint)");
            statement.execute("insert into bench_account values (1, 0)");
            Contender.named(args[0], args[1].equals(POOLED) ? Hikari.over(database) : database)
                    .transact(Work.UPDATE);
            // This clock is the operating system's, so the parent can compare it with its own.
            System.out.println(System.nanoTime());
        }
    }

    /** Apart, so that a run with no pool needs no HikariCP. */
    private static final class Hikari {
        static DataSource over(DataSource database) {
            HikariDataSource pool = new HikariDataSource();
            pool.setDataSource(database);
            pool.setMaximumPoolSize(1);
            return pool;
        }
    }
}
