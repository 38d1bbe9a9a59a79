package dev.txweave.benchmarks;

import java.sql.SQLException;
import java.util.Objects;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Warmup;

/** One-statement transactions on a database server, from one client, through HikariCP. */
@Warmup(iterations = 12)
public class Server extends Contest {
    @Param({"POSTGRES", "MARIADB"})
    public String server = "";

    @Param({Contender.TXWEAVE, Contender.HAND_WRITTEN, Contender.SPRING_ASPECTS})
    public String contender = "";

    @Override
    String contenderName() {
        return contender;
    }

    @Override
    DataSource openPool() throws SQLException {
        return Pools.withAccounts(Objects.requireNonNull(urlOf(server)), 1);
    }

    @Benchmark
    public long update() throws SQLException {
        return subject.transact(Work.UPDATE);
    }

    @Benchmark
    public long select() throws SQLException {
        return subject.transact(Work.READ_ALL);
    }

    static String[] configured() {
        return Stream.of("POSTGRES", "MARIADB")
                .filter(name -> urlOf(name) != null)
                .toArray(String[]::new);
    }

    private static @Nullable String urlOf(String server) {
        return System.getenv("TXWEAVE_" + server + "_URL");
    }
}
