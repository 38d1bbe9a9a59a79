package dev.txweave.r2dbc;

import dev.txweave.TransactionDefinition;
import dev.txweave.internal.observing.TransactionLog;
import dev.txweave.internal.rules.Deadline;
import dev.txweave.internal.rules.Joining;
import dev.txweave.internal.rules.PropagationTable;
import dev.txweave.internal.rules.Retries;
import dev.txweave.internal.rules.RollbackReason;
import dev.txweave.internal.rules.ScopeKind;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import reactor.core.CoreSubscriber;
import reactor.util.context.Context;

/** One subscription to transactional work. It opens the scope that the propagation calls for, and retries it. */
final class Call<T> extends Outlet<T> {
    final Work<T> work;
    private final boolean single;

    private int attemptNumber = 1;
    private volatile @Nullable Attempt<T> attempt;

    Call(Work<T> work, CoreSubscriber<? super T> subscriber, boolean single) {
        super(subscriber);
        this.work = work;
        this.single = single;
    }

    void open() {
        subscriber.onSubscribe(this);
        if (isCancelled()) {
            return;
        }
        Attempt<T> first;
        try {
            first = propagate(subscriber.currentContext());
        } catch (RuntimeException refusal) {
            fail(refusal);
            return;
        }
        run(first);
    }

    private Attempt<T> propagate(Context context) {
        Engine engine = work.engine();
        TransactionDefinition definition = work.definition();
        Scope outer = Scope.innermostOf(engine, context);
        boolean running = outer != null && outer.transaction.physical;
        ScopeKind kind =
                PropagationTable.kindOf(definition, running, outer != null && !running && !outer.isCompleted());
        if (kind == null) {
            RuntimeException refusal = PropagationTable.refusal(
                    definition.name(),
                    outer != null && running ? outer.transaction.name() : null,
                    "in its subscriber's context");
            throw work.rules() == null ? refusal : work.rules().translate(refusal);
        }
        if (kind == ScopeKind.NEW || kind == ScopeKind.EMPTY) {
            return begin(kind, kind == ScopeKind.NEW ? engine.options.startDeadline(definition) : null);
        }
        Scope parent = Objects.requireNonNull(outer);
        if (running && parent.isCompleted()) {
            throw Refusals.outlived(definition.name(), parent);
        }
        Level level = parent.level;
        if (kind == ScopeKind.NESTED) {
            Joining.checkNestingAllowed(engine.options, definition.name());
            RollbackReason reason = parent.transaction.reasonAt(level);
            if (reason != null) {
                throw reason.refusesSavepointOf(definition.name());
            }
            level = new Level(level, definition.name());
        } else if (running && engine.options.validateOnJoin()) {
            Joining.validate(definition, parent.transaction.definition);
        }
        return new Attempt<>(this, kind, parent.transaction, level, parent);
    }

    private Attempt<T> begin(ScopeKind kind, @Nullable Deadline deadline) {
        Transaction transaction = new Transaction(work.engine(), work.definition(), kind == ScopeKind.NEW, deadline);
        if (transaction.physical) {
            transaction.observation = work.engine().observers.begin(work.definition(), attemptNumber);
        }
        return new Attempt<>(this, kind, transaction, transaction.root, null);
    }

    private void run(Attempt<T> next) {
        attempt = next;
        TransactionLog.opened(next.depth, next.kind, next.definition, next.transaction.physical);
        if (isCancelled()) {
            next.cancelled();
        } else {
            next.run();
        }
    }

    /** With no transaction, or a read-only one, there is no commit for a value to wait for. */
    boolean streamsIn(Transaction transaction) {
        return !single
                && (!transaction.physical || work.definition().isReadOnly() || transaction.definition.isReadOnly());
    }

    @Override
    void onCancel() {
        Attempt<T> current = attempt;
        if (current != null) {
            current.cancelled();
        }
    }

    /** Returns whether a transaction that was rolled back gets another attempt, with what is left of the time. */
    boolean retry(Attempt<T> ended, Ending ending) {
        Transaction transaction = ended.transaction;
        if (isCancelled() || ended.hasEmitted() || transaction.hasCommittedImplicitly()) {
            return false;
        }
        Throwable conflict = Retries.conflictToRetry(
                ended.definition,
                attemptNumber,
                work.engine()::isConflict,
                ending.failure,
                ending.problem,
                transaction.abortCause());
        long pause = work.engine().options.backoff().nanosAfter(attemptNumber, ThreadLocalRandom.current());
        if (conflict == null || pause >= transaction.remainingNanos()) {
            return false;
        }
        discardKept();
        attemptNumber++;
        Timers.after(pause, () -> {
            if (!isCancelled()) {
                TransactionLog.retry(ended.depth, ended.name(), attemptNumber, conflict);
                run(begin(ScopeKind.NEW, transaction.deadline));
            }
        });
        return true;
    }

    /** Tells the subscriber how its scope has ended. */
    void finish(Ending ending) {
        Throwable signal = ending.signal();
        if (signal != null && (single || ending.losesValues())) {
            fail(signal);
        } else {
            end(signal);
        }
    }

    @Override
    void onUnheard(Throwable failure) {
        Engine.LOG.error(
                "The subscriber of {} had cancelled, and has not heard this",
                work.definition().name(),
                failure);
    }
}
