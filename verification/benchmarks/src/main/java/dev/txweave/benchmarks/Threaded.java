package dev.txweave.benchmarks;

import java.sql.SQLException;
import javax.sql.DataSource;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Threads;

/** With no shared lock or contended write, a second thread does not slow the first. */
public class Threaded extends Contest {
    @Param({Contender.TXWEAVE})
    public String contender = "";

    @Override
    String contenderName() {
        return contender;
    }

    @Override
    DataSource openPool() throws SQLException {
        return IdleDatabase.sharedPool();
    }

    @Benchmark
    public long one() throws SQLException {
        return subject.transact(Work.NOTHING);
    }

    @Benchmark
    @Threads(2)
    public long two() throws SQLException {
        return subject.transact(Work.NOTHING);
    }
}
