package dev.txweave.r2dbc;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.Transactions;
import dev.txweave.internal.callbacks.Events;
import java.util.Objects;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Where reactive code finds the transaction that its subscriber runs in. */
public final class ReactiveTransactions {

    private ReactiveTransactions() {}

    /**
     * {@return the innermost scope around the subscriber, of any manager} That may be one that runs with no transaction.
     * With none, it signals {@link IllegalTransactionStateException}.
     */
    public static Mono<ReactiveTransactionStatus> current() {
        return Mono.deferContextual(context -> {
            Scope scope = Scope.innermost(context);
            return scope == null ? Mono.error(Refusals.noScope()) : Mono.just(scope);
        });
    }

    /**
     * Hands an event to the listeners of {@link Transactions#subscribe}, each at its phase of the subscriber's
     * transaction. With no transaction, those with fallback execution get it at once and the rest never do. Listeners may
     * block, so they run on Reactor's bounded elastic scheduler, where no transaction is active.
     *
     * @param event any object
     * @return what publishes the event when it is subscribed to
     */
    public static Mono<Void> publish(Object event) {
        Objects.requireNonNull(event, "event");
        return Mono.deferContextual(context -> {
            Scope scope = Scope.innermost(context);
            if (scope == null || !scope.transaction.physical) {
                return offEventLoop(() -> Events.publish(event, null));
            }
            Events.publish(
                    event, (phase, delivery) -> scope.runAt(phase, "publish", outcome -> offEventLoop(delivery)));
            return Mono.empty();
        });
    }

    private static Mono<Void> offEventLoop(Runnable action) {
        return ReactiveCallbacks.signalling(() -> {
                    action.run();
                    return Mono.empty();
                })
                .subscribeOn(Schedulers.boundedElastic());
    }
}
