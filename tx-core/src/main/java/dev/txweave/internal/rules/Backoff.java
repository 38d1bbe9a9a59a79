package dev.txweave.internal.rules;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.random.RandomGenerator;

/** The pause before a retry: exponential, with jitter so that the transactions that collided do not meet again. */
public record Backoff(Duration first, Duration max) {

    public Backoff {
        if (first.isNegative() || max.compareTo(first) < 0) {
            throw new IllegalArgumentException("retryBackoff is " + first + " to " + max
                    + ". Give a first pause of zero or more, and a largest pause that is not below it.");
        }
    }

    public long nanosAfter(int failedAttempts, RandomGenerator random) {
        double doubled = Math.scalb((double) TimeUnit.NANOSECONDS.convert(first), failedAttempts - 1);
        long bound = Math.min((long) doubled, TimeUnit.NANOSECONDS.convert(max));
        return bound - random.nextLong(bound / 2 + 1);
    }
}
