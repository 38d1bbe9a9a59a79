package dev.txweave.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openjdk.jmh.runner.options.TimeValue;

/** The benchmarks run, and time what they claim to. Nothing here depends on how long anything takes. */
class BenchmarksTest {

    @ParameterizedTest
    @ValueSource(
            strings = {
                Contender.TXWEAVE,
                Contender.HAND_WRITTEN,
                Contender.SPRING_ASPECTS,
                Contender.SPRING_PROXY,
                Contender.JDBI
            })
    void everyContenderCommitsAndRollsBack(String name) throws SQLException {
        try (HikariDataSource pool = Pools.h2(1);
                Contender subject = Contender.named(name, pool);
                Connection observer = pool.getConnection()) {
            long before = Work.READ_ALL.on(observer);
            subject.transact(Work.UPDATE);
            assertThatThrownBy(() -> subject.transact(connection -> {
                        Work.UPDATE.on(connection);
                        throw new IllegalStateException("undo");
                    }))
                    .hasMessage("undo");
            assertThat(Work.READ_ALL.on(observer)).isEqualTo(before + 1);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {Contender.TXWEAVE, Contender.SPRING_PROXY})
    void eachReactiveBenchmarkIsOneCommittedTransaction(String name) {
        Reactive benchmark = new Reactive();
        benchmark.contender = name;
        benchmark.open();
        try {
            assertThat(benchmark.transaction()).isOne();
            assertThat(benchmark.joinedCall()).isEqualTo(Reactive.CALLS);
        } finally {
            benchmark.close();
        }
        IdleConnections.IdleConnection connection = benchmark.pool.connection;
        assertThat(new long[] {connection.begins, connection.commits, connection.closes})
                .containsOnly(2);
    }

    @Test
    void eachClassIsAdvisedOnlyWhereItsBenchmarkSaysSo() {
        assertThat(isAdvised(Unannotated.Touched.class, "twice")).isTrue();
        assertThat(isAdvised(Unannotated.Untouched.class, "twice")).isFalse();
        assertThat(isAdvised(SpringProxy.class, "transact")).isFalse();
        assertThat(isAdvised(ReactiveSpring.class, "around")).isFalse();
        assertThat(isAdvised(ReactiveTxweave.class, "around")).isTrue();
    }

    private static boolean isAdvised(Class<?> type, String method) {
        return Arrays.stream(type.getDeclaredMethods())
                .anyMatch(declared -> declared.getName().startsWith(method + "_aroundBody"));
    }

    @Test
    void everyBenchmarkRunsOnce() throws Exception {
        Timings timings = new Timings();
        timings.runRound(Timings.options(".*")
                .forks(0)
                .warmupIterations(0)
                .measurementIterations(1)
                .measurementTime(TimeValue.milliseconds(1)));
        timings.print();
        Duels.report(1, 1);
        DeepStack.report(1);
        Startup.report(1);
        ManyMethods.report(20);
        BuildTime.measure(20, 1);
        Heap.report(1_000, 100);
        LongTexts.report(100);
        assertThat(timings.labels())
                .contains("Idle.transaction txweave", "Update.transaction jdbi", "Growth.statements 10");
    }
}
