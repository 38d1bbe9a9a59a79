package dev.txweave.internal.callbacks;

import dev.txweave.TransactionPhase;
import dev.txweave.internal.observing.TransactionLog;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One listener's wish for one type of event. */
public final class Subscription<E> {
    private final Class<E> type;
    private final TransactionPhase phase;
    private final boolean fallbackExecution;
    private final Consumer<? super E> listener;
    private volatile boolean closed;

    public Subscription(
            Class<E> type, TransactionPhase phase, boolean fallbackExecution, Consumer<? super E> listener) {
        if (type.isPrimitive()) {
            throw new IllegalArgumentException("No event is of type " + type + ". Subscribe to its wrapper class.");
        }
        this.type = type;
        this.phase = Objects.requireNonNull(phase, "phase");
        this.fallbackExecution = fallbackExecution;
        this.listener = Objects.requireNonNull(listener, "listener");
    }

    void offer(Object event, @Nullable BiConsumer<TransactionPhase, Runnable> transaction) {
        if (!type.isInstance(event)) {
            return;
        }
        if (transaction != null) {
            transaction.accept(phase, () -> deliver(event));
        } else if (fallbackExecution) {
            deliver(event);
        } else {
            TransactionLog.dropped(event);
        }
    }

    void close() {
        closed = true;
    }

    private void deliver(Object event) {
        if (!closed) {
            listener.accept(type.cast(event));
        }
    }
}
