package dev.txweave;

import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One listener's wish for one type of event. */
final class Subscription<E> {
    private final Class<E> type;
    private final TransactionPhase phase;
    private final boolean fallbackExecution;
    private final Consumer<? super E> listener;
    private volatile boolean closed;

    Subscription(Class<E> type, TransactionPhase phase, boolean fallbackExecution, Consumer<? super E> listener) {
        if (type.isPrimitive()) {
            throw new IllegalArgumentException("No event is of type " + type + ". Subscribe to its wrapper class.");
        }
        this.type = type;
        this.phase = Objects.requireNonNull(phase, "phase");
        this.fallbackExecution = fallbackExecution;
        this.listener = Objects.requireNonNull(listener, "listener");
    }

    void offer(Object event, @Nullable TransactionStatus status) {
        if (!type.isInstance(event)) {
            return;
        }
        if (status != null) {
            switch (phase) {
                case BEFORE_COMMIT -> status.beforeCommit(() -> deliver(event));
                case AFTER_COMMIT -> status.afterCommit(() -> deliver(event));
                case AFTER_ROLLBACK -> status.afterRollback(() -> deliver(event));
                case AFTER_COMPLETION -> status.afterCompletion(outcome -> deliver(event));
            }
        } else if (fallbackExecution) {
            deliver(event);
        } else {
            Story.dropped(event);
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
