package dev.txweave.benchmarks;

import java.sql.SQLException;
import javax.sql.DataSource;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;

/** One call that joins a running transaction. */
public class Joined extends Contest {
    private static final int CALLS = 1_000;

    @Param({Contender.TXWEAVE, Contender.SPRING_ASPECTS, Contender.SPRING_PROXY, Contender.JDBI})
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
    @OperationsPerInvocation(CALLS)
    public long call() throws SQLException {
        return subject.join(CALLS);
    }
}
