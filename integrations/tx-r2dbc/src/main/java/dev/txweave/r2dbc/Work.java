package dev.txweave.r2dbc;

import dev.txweave.TransactionDefinition;
import dev.txweave.internal.rules.MethodRules;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * What each subscriber runs in a scope of its own: an intercepted method, or a function of the status.
 *
 * @param rules null for work that is no intercepted method
 */
record Work<T>(
        Engine engine,
        TransactionDefinition definition,
        @Nullable MethodRules rules,
        @Nullable Callable<?> method,
        @Nullable Function<? super ReactiveTransactionStatus, ?> function) {

    static <T> Work<T> of(
            Engine engine, TransactionDefinition definition, Function<? super ReactiveTransactionStatus, ?> function) {
        return new Work<>(
                engine,
                Objects.requireNonNull(definition, "definition"),
                null,
                null,
                Objects.requireNonNull(function, "work"));
    }

    @SuppressWarnings("unchecked")
    Publisher<? extends T> start(ReactiveTransactionStatus status) throws Exception {
        Object body = method != null
                ? method.call()
                : Objects.requireNonNull(function).apply(status);
        if (body == null) {
            throw new NullPointerException(definition.name() + " returned null. Return an empty Mono or Flux instead.");
        }
        return (Publisher<? extends T>) body;
    }

    boolean rollsBackOn(Throwable failure) {
        return engine.rollsBackOn(failure, definition, rules);
    }

    Mono<T> asMono() {
        return new Mono<>() {
            @Override
            public void subscribe(CoreSubscriber<? super T> subscriber) {
                new Call<>(Work.this, subscriber, true).open();
            }
        };
    }

    Flux<T> asFlux() {
        return new Flux<>() {
            @Override
            public void subscribe(CoreSubscriber<? super T> subscriber) {
                new Call<>(Work.this, subscriber, false).open();
            }
        };
    }
}
