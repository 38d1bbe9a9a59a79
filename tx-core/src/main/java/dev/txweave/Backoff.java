package dev.txweave;

import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/** The pause before a retry: exponential, with jitter so that the transactions that collided do not meet again. */
record Backoff(Duration first, Duration max) {

    Backoff {
        if (first.isNegative() || max.compareTo(first) < 0) {
            throw new IllegalArgumentException("retryBackoff is " + first + " to " + max
                    + ". Give a first pause of zero or more, and a largest pause that is not below it.");
        }
    }

    long nanosAfter(int failedAttempts) {
        double doubled = Math.scalb((double) TimeUnit.NANOSECONDS.convert(first), failedAttempts - 1);
        long bound = Math.min((long) doubled, TimeUnit.NANOSECONDS.convert(max));
        return bound - ThreadLocalRandom.current().nextLong(bound / 2 + 1);
    }

    /** Returns false, with the interrupt flag kept, if the thread is interrupted or the time would run out. */
    boolean pause(int failedAttempts, Transaction transaction) {
        long nanos = nanosAfter(failedAttempts);
        if (Thread.currentThread().isInterrupted() || nanos >= transaction.remainingNanos()) {
            return false;
        }
        try {
            TimeUnit.NANOSECONDS.sleep(nanos);
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            return false;
        }
        return transaction.remainingNanos() > 0;
    }
}
