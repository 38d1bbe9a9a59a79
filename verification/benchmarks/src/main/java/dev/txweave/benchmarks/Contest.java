package dev.txweave.benchmarks;

import com.zaxxer.hikari.HikariDataSource;
import java.sql.SQLException;
import javax.sql.DataSource;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** A benchmark that puts one contender on one pool. */
@State(Scope.Benchmark)
@Warmup(iterations = 4)
@SuppressWarnings("NullAway.Init")
public abstract class Contest {
    Contender subject;
    DataSource pool;

    abstract String contenderName();

    abstract DataSource openPool() throws SQLException;

    @Setup
    public void open() throws SQLException {
        pool = openPool();
        subject = Contender.named(contenderName(), pool);
    }

    @TearDown
    public void close() throws SQLException {
        subject.close();
        if (pool instanceof HikariDataSource hikari) {
            Pools.dropAccounts(hikari);
            hikari.close();
        }
    }
}
