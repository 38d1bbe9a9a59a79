package dev.txweave.internal.engine;

import dev.txweave.internal.rules.Retries;
import dev.txweave.internal.rules.RollbackReason;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Counts the attempts of a scope that may retry, and waits between them. */
final class Attempts {
    private int current = 1;
    private @Nullable Throwable abortCause;

    /** Notes why the transaction gave up, if it did. The rollback is about to wipe that out. */
    void beforeRollback(Transaction transaction) {
        RollbackReason reason = transaction.rollbackReason();
        Throwable reported = transaction.backend().abortCause();
        abortCause = reported != null || reason == null ? reported : reason.cause();
    }

    /**
     * Returns null if there is to be no other attempt.
     *
     * @param failure what the body threw or returned as a failure
     * @param problem what went wrong in ending the transaction
     */
    @Nullable
    Throwable conflictToRetry(Transaction ended, @Nullable Throwable failure, @Nullable Throwable problem) {
        return Retries.conflictToRetry(
                ended.definition(), current, ended.backend()::isConflict, failure, problem, abortCause);
    }

    /** Returns false, with the interrupt flag kept, if the thread is interrupted or the time would run out. */
    boolean pause(Transaction ended) {
        long nanos = ended.manager.options.backoff().nanosAfter(current, ThreadLocalRandom.current());
        if (Thread.currentThread().isInterrupted() || nanos >= ended.remainingNanos()) {
            return false;
        }
        try {
            TimeUnit.NANOSECONDS.sleep(nanos);
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            return false;
        }
        return ended.remainingNanos() > 0;
    }

    /** Returns the number of the attempt that is to begin. */
    int next() {
        abortCause = null;
        return ++current;
    }
}
