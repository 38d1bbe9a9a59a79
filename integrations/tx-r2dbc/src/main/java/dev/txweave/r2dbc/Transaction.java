package dev.txweave.r2dbc;

import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionException;
import dev.txweave.internal.callbacks.Phase;
import dev.txweave.internal.observing.Observation;
import dev.txweave.internal.rules.Deadline;
import dev.txweave.internal.rules.RollbackReason;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;

/**
 * The state that scopes share: that of a physical transaction, or of a stretch of work that deliberately has none. Its
 * monitor guards its scopes, levels and queues, and is never held during a call to a driver or to the application.
 */
final class Transaction {
    final Engine engine;
    final TransactionDefinition definition;
    final boolean physical;
    final @Nullable Deadline deadline;
    final Level root;

    volatile Phase phase = Phase.RUNNING;

    @Nullable
    Observation observation;

    /** Null until a connection has been borrowed, and again if no transaction could begin on it. */
    volatile @Nullable Session session;

    /** The loan that is under way. */
    @Nullable
    Opening opening;

    private @Nullable Turns turns;
    private @Nullable ReactiveCallbacks callbacks;
    private @Nullable Disposable timer;

    /** The failure after which nothing can save the transaction. */
    private volatile @Nullable RollbackReason lost;

    Transaction(Engine engine, TransactionDefinition definition, boolean physical, @Nullable Deadline deadline) {
        this.engine = engine;
        this.definition = definition;
        this.physical = physical;
        this.deadline = deadline;
        root = new Level(null, definition.name());
    }

    String name() {
        return definition.name();
    }

    boolean canNest() {
        return engine.options.nestedAllowed();
    }

    long remainingNanos() {
        return deadline == null ? Long.MAX_VALUE : deadline.remainingNanos();
    }

    synchronized void startTimer(Runnable atDeadline) {
        if (!root.closed) {
            timer = Timers.after(remainingNanos(), atDeadline);
        }
    }

    /** Once the root is closed, nothing starts it. */
    void stopTimer() {
        Timers.stop(timer);
    }

    /** The error for work that is out of time, or null if it is not. */
    @Nullable
    TransactionException timedOut(@Nullable Throwable cause) {
        return deadline == null || !deadline.hasPassed()
                ? null
                : deadline.exceededBy(name(), cause == null ? reasonAt(root) : RollbackReason.aborted(cause, false));
    }

    synchronized void lose(RollbackReason reason) {
        if (lost == null) {
            lost = reason;
        }
    }

    @Nullable
    RollbackReason lost() {
        return lost;
    }

    /** Why work at this level cannot be committed. Time is not considered. */
    @Nullable
    RollbackReason reasonAt(Level innermost) {
        for (Level level = innermost; level != null; level = level.parent) {
            RollbackReason reason = level.ownReason();
            if (reason != null) {
                return reason;
            }
        }
        return lost;
    }

    /** Why the database gave the transaction up, if it did. A retry depends on it, also if the code swallowed it. */
    @Nullable
    Throwable abortCause() {
        RollbackReason reason = lost != null ? lost : root.ownReason();
        Session used = session;
        return reason != null ? reason.cause() : used == null ? null : used.suspect();
    }

    boolean hasCommittedImplicitly() {
        Session used = session;
        return used != null && used.hasCommittedImplicitly();
    }

    /** Holding the monitor, or having seen a session. */
    Turns turns() {
        if (turns == null) {
            turns = new Turns(this);
        }
        return turns;
    }

    /** Holding the monitor, or having seen that there are some. */
    ReactiveCallbacks callbacks() {
        if (callbacks == null) {
            callbacks = new ReactiveCallbacks(this);
        }
        return callbacks;
    }

    /** Returns whether there are callbacks to run. One that comes too late for this is refused. */
    synchronized boolean startBeforeCommit() {
        if (phase == Phase.RUNNING) {
            phase = callbacks == null ? Phase.BEFORE_COMPLETION : Phase.BEFORE_COMMIT;
        }
        return phase == Phase.BEFORE_COMMIT;
    }

    /** Returns whether there are callbacks to run. */
    synchronized boolean startAfterCompletion() {
        phase = callbacks == null ? Phase.FINISHED : Phase.AFTER_COMPLETION;
        return callbacks != null;
    }
}
