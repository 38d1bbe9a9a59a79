package dev.txweave.benchmarks;

import java.sql.SQLException;
import javax.sql.DataSource;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Warmup;

/** Reading 1,000 rows of three columns from in-memory H2, through HikariCP. */
@Warmup(iterations = 12)
public class Read extends Contest {
    @Param({Contender.TXWEAVE, Contender.HAND_WRITTEN})
    public String contender = "";

    @Override
    String contenderName() {
        return contender;
    }

    @Override
    DataSource openPool() throws SQLException {
        return Pools.h2(1_000);
    }

    @Benchmark
    public long rows() throws SQLException {
        return subject.transact(Work.READ_ALL);
    }
}
