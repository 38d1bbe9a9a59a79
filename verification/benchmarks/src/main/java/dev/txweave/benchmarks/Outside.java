package dev.txweave.benchmarks;

import java.sql.Connection;
import java.sql.SQLException;
import javax.sql.DataSource;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;

/** Taking and closing a HikariCP connection with no transaction. */
public class Outside extends Contest {
    @Param({Contender.TXWEAVE, Contender.HAND_WRITTEN})
    public String contender = "";

    @Override
    String contenderName() {
        return contender;
    }

    @Override
    DataSource openPool() throws SQLException {
        return Pools.h2(1);
    }

    @Benchmark
    public Connection connection() throws SQLException {
        try (Connection connection = (subject instanceof Txweave ours ? ours.dataSource : pool).getConnection()) {
            return connection;
        }
    }
}
