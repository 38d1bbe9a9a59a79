package dev.txweave.r2dbc;

import dev.txweave.internal.callbacks.Phase;
import dev.txweave.internal.observing.TransactionLog;
import dev.txweave.internal.rules.Deadline;
import dev.txweave.internal.rules.Joining;
import dev.txweave.internal.rules.RollbackReason;
import dev.txweave.internal.rules.ScopeKind;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;
import reactor.util.context.Context;

/**
 * A scope at work: it subscribes to the body, and ends once, at the first of the body's end, a cancel and the deadline.
 * What follows depends on its kind.
 */
final class Attempt<T> extends Scope implements CoreSubscriber<T> {
    /**
     * Where Reactor keeps an {@code onErrorContinue}, which acts on all that is upstream. The caller's would have the
     * body skip a step that fails, and commit the rest.
     */
    private static final String ON_ERROR_CONTINUE = "reactor.onNextError.localStrategy";

    private final Call<T> call;
    private final Context context;
    private final boolean streams;

    /** The body, and then the before-commit callbacks. */
    private volatile @Nullable Subscription running;

    private volatile boolean interrupted;
    private boolean emitted;
    private @Nullable Throwable failedResult;

    Attempt(Call<T> call, ScopeKind kind, Transaction transaction, Level level, @Nullable Scope parent) {
        super(call.work.definition(), kind, transaction, level, parent, innermost(call.subscriber.currentContext()));
        this.call = call;
        Context callers = call.subscriber.currentContext();
        context = (transaction.physical ? callers.delete(ON_ERROR_CONTINUE) : callers).put(KEY, this);
        streams = call.streamsIn(transaction);
    }

    void run() {
        Deadline deadline = transaction.deadline;
        if (kind == ScopeKind.NEW && deadline != null) {
            transaction.startTimer(() -> interrupt(deadline.exceededBy(name(), transaction.reasonAt(level))));
        }
        try {
            call.work.start(this).subscribe(this);
        } catch (Throwable thrown) {
            onError(thrown);
        }
    }

    boolean hasEmitted() {
        return emitted;
    }

    @Override
    public Context currentContext() {
        return context;
    }

    @Override
    public void onSubscribe(Subscription body) {
        if (!watch(body)) {
            return;
        }
        if (streams) {
            call.pullFrom(body);
        } else {
            body.request(Long.MAX_VALUE);
        }
    }

    private boolean watch(Subscription subscription) {
        running = subscription;
        if (interrupted) {
            subscription.cancel();
            return false;
        }
        return true;
    }

    @Override
    public void onNext(T value) {
        if (interrupted) {
            call.discard(value);
            return;
        }
        try {
            judge(value);
        } catch (Throwable unreadable) {
            call.discard(value);
            interrupt(unreadable);
            return;
        }
        if (streams) {
            emitted = true;
            call.emit(value);
        } else if (call.hold(value) > transaction.engine.maxBufferedValues) {
            interrupt(Refusals.bufferFull(this));
        }
    }

    private void judge(T value) throws ReflectiveOperationException, InterruptedException {
        Throwable failure = transaction.engine.options.failedResults().failureIn(value);
        if (failure != null && failedResult == null && call.work.rollsBackOn(failure)) {
            failedResult = failure;
            askForRollback();
        }
    }

    @Override
    public void onError(Throwable thrown) {
        if (interrupted) {
            Engine.LOG.warn("{} failed after it was cancelled", name(), thrown);
        } else {
            bodyEnded(thrown, call.work.rollsBackOn(thrown));
        }
    }

    @Override
    public void onComplete() {
        bodyEnded(null, false);
    }

    private void bodyEnded(@Nullable Throwable thrown, boolean rollBack) {
        if (rollBack || !ownsTransaction() || !transaction.startBeforeCommit() || isRollbackOnly()) {
            end(thrown, rollBack, null);
            return;
        }
        transaction.callbacks().beforeCommit().subscribe(new CoreSubscriber<Void>() {
            @Override
            public Context currentContext() {
                return context;
            }

            @Override
            public void onSubscribe(Subscription callbacks) {
                if (watch(callbacks)) {
                    callbacks.request(Long.MAX_VALUE);
                }
            }

            @Override
            public void onNext(Void none) {}

            @Override
            public void onError(Throwable veto) {
                end(thrown, false, veto);
            }

            @Override
            public void onComplete() {
                end(thrown, false, null);
            }
        });
    }

    private boolean ownsTransaction() {
        return kind == ScopeKind.NEW || kind == ScopeKind.EMPTY;
    }

    private void end(@Nullable Throwable thrown, boolean rollBack, @Nullable Throwable veto) {
        Ending ending;
        synchronized (transaction) {
            if (!markEnded()) {
                return;
            }
            ending = new Ending(thrown, thrown != null ? thrown : failedResult, rollBack || askedForRollback());
            ending.problem = veto;
            close(ending);
        }
        settle(ending);
    }

    void cancelled() {
        interrupt(null);
    }

    @Override
    boolean interrupt(@Nullable Throwable error) {
        Ending ending;
        synchronized (transaction) {
            if (!markEnded()) {
                return false;
            }
            interrupted = true;
            boolean harmless = error == null && kind == ScopeKind.JOINED && !hasWritten() && !askedForRollback();
            Throwable failure = error != null || harmless ? error : Refusals.cancelled(this);
            if (error == null && !harmless) {
                // No option may keep the half of a scope that nobody saw fail.
                askForRollback();
            }
            ending = new Ending(error, failure, !harmless);
            close(ending);
        }
        Subscription subscription = running;
        try {
            if (subscription != null) {
                subscription.cancel();
            }
        } finally {
            settle(ending);
        }
        return true;
    }

    /** Holding the monitor, so that nothing can be committed between the scope's end and what follows from it. */
    private void close(Ending ending) {
        if (kind != ScopeKind.JOINED) {
            level.closed = true;
            if (transaction.physical && !ending.rollsBack() && level.unfinishedWriters > 0) {
                ending.add(Refusals.leftRunning(this));
            }
            if (ending.rollsBack()) {
                level.undone = true;
            }
            if (ownsTransaction()) {
                transaction.phase = Phase.BEFORE_COMPLETION;
            }
        } else if (transaction.physical && ending.rollbackWanted) {
            RollbackReason reason = Joining.afterRollback(
                    transaction.engine.options, name(), ending.failure, askedForRollback(), transaction.canNest());
            if (reason != null) {
                level.doom(reason);
            }
        }
    }

    private void settle(Ending ending) {
        if (kind == ScopeKind.JOINED) {
            leave(ending);
        } else if (kind == ScopeKind.NESTED) {
            new NestedCompletion(this, call, ending).begin();
        } else {
            new Completion<>(this, call, ending).begin();
        }
    }

    private void leave(Ending ending) {
        if (transaction.physical && ending.rollbackWanted && transaction.reasonAt(level) != null) {
            TransactionLog.markRollbackOnly(depth, name(), ending.failure);
        } else if (!ending.rollbackWanted && !interrupted) {
            RollbackReason reason =
                    transaction.engine.options.failEarlyOnRollbackOnly() ? transaction.reasonAt(level) : null;
            ending.add(reason == null ? null : reason.unexpectedBy(name()));
        }
        call.finish(ending);
    }
}
