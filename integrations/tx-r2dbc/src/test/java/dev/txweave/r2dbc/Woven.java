package dev.txweave.r2dbc;

import dev.txweave.Propagation;
import dev.txweave.Transactional;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Woven methods that return whatever a test gives them. */
final class Woven {

    private Woven() {}

    @Transactional
    static <T> Mono<T> required(Mono<T> work) {
        return work;
    }

    @Transactional
    static <T> Flux<T> required(Flux<T> work) {
        return work;
    }

    @Transactional(propagation = Propagation.REQUIRES_NEW)
    static <T> Mono<T> requiresNew(Mono<T> work) {
        return work;
    }

    @Transactional(propagation = Propagation.NESTED)
    static <T> Mono<T> nested(Mono<T> work) {
        return work;
    }

    @Transactional(propagation = Propagation.NOT_SUPPORTED)
    static <T> Mono<T> notSupported(Mono<T> work) {
        return work;
    }

    @Transactional(readOnly = true)
    static <T> Flux<T> readOnly(Publisher<T> work) {
        return Flux.from(work);
    }

    @Transactional(timeout = 1)
    static <T> Mono<T> withinOneSecond(Mono<T> work) {
        return work;
    }

    @Transactional(retries = 5)
    static <T> Mono<T> retried(Mono<T> work) {
        return work;
    }
}
