package dev.txweave.benchmarks;

import java.sql.SQLException;
import javax.sql.DataSource;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Warmup;

/** One UPDATE on in-memory H2, through HikariCP. */
@Warmup(iterations = 12)
public class Update extends Contest {
    @Param({Contender.TXWEAVE, Contender.HAND_WRITTEN, Contender.SPRING_ASPECTS, Contender.SPRING_PROXY, Contender.JDBI
    })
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
    public long transaction() throws SQLException {
        return subject.transact(Work.UPDATE);
    }
}
