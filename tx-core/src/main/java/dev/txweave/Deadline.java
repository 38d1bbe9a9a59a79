package dev.txweave;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A timeout that is running, on the monotonic clock. */
final class Deadline {
    private final Duration timeout;
    private final long timeoutNanos;
    private final long startNanos = System.nanoTime();

    Deadline(Duration timeout) {
        this.timeout = timeout;
        // Saturates, where Duration.toNanos would throw.
        this.timeoutNanos = TimeUnit.NANOSECONDS.convert(timeout);
    }

    long remainingNanos() {
        return timeoutNanos - (System.nanoTime() - startNanos);
    }

    TransactionTimedOutException exceededBy(String name, @Nullable Throwable cause) {
        return new TransactionTimedOutException(
                name + " ran past its timeout of " + timeout.toMillis() + " ms. Nothing is committed."
                        + " Do less in the transaction, or raise the timeout.",
                cause);
    }
}
