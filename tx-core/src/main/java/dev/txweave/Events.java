package dev.txweave;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Routes published events to their subscribers, as callbacks of the current transaction. */
final class Events {
    private static final List<Subscription<?>> SUBSCRIPTIONS = new CopyOnWriteArrayList<>();

    private Events() {}

    static Registration subscribe(List<Subscription<?>> subscriptions) {
        SUBSCRIPTIONS.addAll(subscriptions);
        return new Registration(() -> {
            SUBSCRIPTIONS.removeAll(subscriptions);
            subscriptions.forEach(Subscription::close);
        });
    }

    static void publish(Object event) {
        Scope scope = ScopeStack.innermost();
        TransactionStatus status = scope != null && scope.transaction().isActive() ? scope.status() : null;
        for (Subscription<?> subscription : SUBSCRIPTIONS) {
            subscription.offer(event, status);
        }
    }
}
