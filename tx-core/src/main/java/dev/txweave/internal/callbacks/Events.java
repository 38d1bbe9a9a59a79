package dev.txweave.internal.callbacks;

import dev.txweave.TransactionPhase;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Routes published events to their subscribers, as callbacks of the current transaction. */
public final class Events {
    private static final List<Subscription<?>> SUBSCRIPTIONS = new CopyOnWriteArrayList<>();

    private Events() {}

    /** Returns what ends the subscriptions. */
    public static Runnable subscribe(List<Subscription<?>> subscriptions) {
        SUBSCRIPTIONS.addAll(subscriptions);
        return () -> {
            SUBSCRIPTIONS.removeAll(subscriptions);
            subscriptions.forEach(Subscription::close);
        };
    }

    /**
     * Offers an event to every subscriber.
     *
     * @param transaction has a delivery run at a phase of the current transaction; null if none is active
     */
    public static void publish(Object event, @Nullable BiConsumer<TransactionPhase, Runnable> transaction) {
        for (Subscription<?> subscription : SUBSCRIPTIONS) {
            subscription.offer(event, transaction);
        }
    }
}
