package dev.txweave.benchmarks;

import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionFactory;
import java.util.function.Function;
import reactor.core.publisher.Mono;

/** One way of running a reactive transaction. Spring's aspects cannot, so its proxy stands for it. */
interface ReactiveContender extends AutoCloseable {

    static ReactiveContender named(String name, ConnectionFactory pool) {
        return switch (name) {
            case Contender.TXWEAVE -> new ReactiveTxweave(pool);
            case Contender.SPRING_PROXY -> ReactiveSpring.over(pool);
            default -> throw new IllegalArgumentException("There is no reactive contender named " + name);
        };
    }

    /** Takes the connection of a new transaction, or of the running one, for the work. */
    Mono<Long> transact(Function<Connection, Mono<Long>> work);

    /** Runs the stream in a new transaction, or in the running one. */
    Mono<Long> around(Mono<Long> stream);

    @Override
    default void close() {}
}
