package dev.txweave.benchmarks;

import io.r2dbc.spi.Connection;
import java.util.function.Function;
import org.springframework.transaction.annotation.Transactional;
import reactor.core.publisher.Mono;

/** Where {@link ReactiveSpring} gets its annotations from. */
interface ReactiveSpringService {

    @Transactional
    Mono<Long> transact(Function<Connection, Mono<Long>> work);

    @Transactional
    Mono<Long> around(Mono<Long> stream);
}
