package dev.txweave.internal.rules;

import dev.txweave.TransactionTimedOutException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A timeout that is running, on the monotonic clock. */
public final class Deadline {
    private final Duration timeout;
    private final long timeoutNanos;
    private final long startNanos = System.nanoTime();

    Deadline(Duration timeout) {
        this.timeout = timeout;
        // Saturates, where Duration.toNanos would throw.
        this.timeoutNanos = TimeUnit.NANOSECONDS.convert(timeout);
    }

    public long remainingNanos() {
        return timeoutNanos - (System.nanoTime() - startNanos);
    }

    public boolean hasPassed() {
        return remainingNanos() <= 0;
    }

    /** The timeout is what is reported, also if there is another reason to roll back. That gives the cause. */
    public TransactionTimedOutException exceededBy(String name, @Nullable RollbackReason other) {
        return new TransactionTimedOutException(
                name + " ran past its timeout of " + timeout.toMillis() + " ms. Nothing is committed."
                        + " Do less in the transaction, or raise the timeout.",
                other == null ? null : other.cause());
    }
}
