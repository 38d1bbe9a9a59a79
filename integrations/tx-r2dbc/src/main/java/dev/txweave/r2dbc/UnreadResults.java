package dev.txweave.r2dbc;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The results of one statement that nobody has begun to read. Each holds up the link, and hides its error. */
final class UnreadResults {
    /** How long one that may hold rows is left while other statements wait, since draining drops them. */
    static final long GRACE_MILLIS = 1000;

    enum Urgency {
        NONE,
        SOON,
        NOW
    }

    private @Nullable List<GuardedResult> results;
    private Urgency urgency = Urgency.NONE;

    void add(GuardedResult result) {
        Urgency current;
        synchronized (this) {
            results = results == null ? new ArrayList<>() : results;
            results.add(result);
            current = urgency;
        }
        drain(result, current);
    }

    /** Applies to those that are still to come, too. */
    void drain(Urgency next) {
        List<GuardedResult> due;
        synchronized (this) {
            if (next.compareTo(urgency) <= 0) {
                return;
            }
            urgency = next;
            due = results == null ? List.of() : List.copyOf(results);
        }
        due.forEach(result -> drain(result, next));
    }

    private static void drain(GuardedResult result, Urgency urgency) {
        if (urgency == Urgency.NOW) {
            result.drain();
        } else if (urgency == Urgency.SOON) {
            result.drainAfter(TimeUnit.MILLISECONDS.toNanos(GRACE_MILLIS));
        }
    }
}
