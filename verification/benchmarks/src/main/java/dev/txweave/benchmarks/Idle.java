package dev.txweave.benchmarks;

import java.sql.SQLException;
import javax.sql.DataSource;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;

/** One transaction that takes a connection which does nothing. */
public class Idle extends Contest {
    @Param({Contender.TXWEAVE, Contender.HAND_WRITTEN, Contender.SPRING_ASPECTS, Contender.SPRING_PROXY, Contender.JDBI
    })
    public String contender = "";

    @Override
    String contenderName() {
        return contender;
    }

    @Override
    DataSource openPool() throws SQLException {
        return IdleDatabase.pool();
    }

    @Benchmark
    public long transaction() throws SQLException {
        return subject.transact(Work.NOTHING);
    }
}
