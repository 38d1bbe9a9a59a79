package dev.txweave.benchmarks;

import dev.txweave.Propagation;
import dev.txweave.Transactional;
import dev.txweave.Transactions;
import java.sql.Connection;
import java.sql.SQLException;
import javax.sql.DataSource;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Warmup;

/** Ten times the work in one transaction should take ten times as long. */
@Warmup(iterations = 12)
public class Growth extends Contest {
    @Param({"1", "10"})
    public int scale;

    private int callbacksRun;

    @Override
    String contenderName() {
        return Contender.TXWEAVE;
    }

    @Override
    DataSource openPool() throws SQLException {
        return Pools.h2(1);
    }

    /** 10 and 100 levels, with the connection taken at the deepest. */
    @Benchmark
    public int levels() throws SQLException {
        return descend(10 * scale);
    }

    @Transactional(propagation = Propagation.NESTED)
    int descend(int levels) throws SQLException {
        if (levels > 1) {
            return descend(levels - 1) + 1;
        }
        ((Txweave) subject).dataSource.getConnection().close();
        return 1;
    }

    /** 1,000 and 10,000 callbacks, each from a NESTED scope of its own. */
    @Benchmark
    public int callbacks() {
        registerCallbacks(1_000 * scale);
        return callbacksRun;
    }

    @Transactional
    void registerCallbacks(int count) {
        for (int i = 0; i < count; i++) {
            registerCallback();
        }
    }

    @Transactional(propagation = Propagation.NESTED)
    void registerCallback() {
        Transactions.current().afterCommit(() -> callbacksRun++);
    }

    /** 1,000 and 10,000 queries, each on a handle of its own. */
    @Benchmark
    public long statements() throws SQLException {
        return query(1_000 * scale);
    }

    @Transactional
    long query(int count) throws SQLException {
        long sum = 0;
        for (int i = 0; i < count; i++) {
            try (Connection connection = ((Txweave) subject).dataSource.getConnection()) {
                sum += Work.READ_ALL.on(connection);
            }
        }
        return sum;
    }
}
