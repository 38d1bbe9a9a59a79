package dev.txweave.benchmarks;

import java.util.Objects;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** A reactive transaction on a connection that does nothing, and a call that joins one. Each is called and subscribed to. */
@State(Scope.Benchmark)
@Warmup(iterations = 8)
@SuppressWarnings("NullAway.Init")
public class Reactive {
    static final int CALLS = 1_000;
    private static final Mono<Long> ONE = Mono.just(1L);

    @Param({Contender.TXWEAVE, Contender.SPRING_PROXY})
    public String contender = "";

    final IdleConnections pool = new IdleConnections();
    private ReactiveContender subject;

    @Setup
    public void open() {
        subject = ReactiveContender.named(contender, pool);
    }

    @TearDown
    public void close() {
        subject.close();
    }

    @Benchmark
    public long transaction() {
        return Objects.requireNonNull(subject.transact(connection -> ONE).block());
    }

    @Benchmark
    @OperationsPerInvocation(CALLS)
    public long joinedCall() {
        Mono<Long> calls =
                Flux.range(0, CALLS).concatMap(call -> subject.around(ONE)).count();
        return Objects.requireNonNull(subject.transact(connection -> calls).block());
    }
}
