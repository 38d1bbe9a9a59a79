package dev.txweave.r2dbc;

import dev.txweave.Isolation;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionPhase;
import dev.txweave.internal.callbacks.Phase;
import dev.txweave.internal.rules.RollbackReason;
import dev.txweave.internal.rules.ScopeKind;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.util.context.ContextView;

/**
 * One attempt of one transactional call. The Reactor context points to the innermost, and each to the one around it, so
 * there is no stack and nothing to suspend. What changes is guarded by the transaction's monitor.
 */
abstract sealed class Scope implements ReactiveTransactionStatus permits Attempt {
    static final Object KEY = Scope.class;

    final TransactionDefinition definition;
    final ScopeKind kind;
    final Transaction transaction;
    final Level level;
    final int depth;

    /** The scope whose transaction this one takes part in. */
    private final @Nullable Scope parent;

    /** The scope around this one, of any manager. */
    private final @Nullable Scope outer;

    private volatile boolean ended;
    private volatile boolean rollbackOnly;
    private boolean wrote;

    Scope(
            TransactionDefinition definition,
            ScopeKind kind,
            Transaction transaction,
            Level level,
            @Nullable Scope parent,
            @Nullable Scope outer) {
        this.definition = definition;
        this.kind = kind;
        this.transaction = transaction;
        this.level = level;
        this.parent = parent;
        this.outer = outer;
        depth = outer == null ? 0 : outer.depth + 1;
    }

    static @Nullable Scope innermost(ContextView context) {
        return context.getOrDefault(KEY, null);
    }

    static @Nullable Scope innermostOf(Engine engine, ContextView context) {
        Scope scope = innermost(context);
        while (scope != null && scope.transaction.engine != engine) {
            scope = scope.outer;
        }
        return scope;
    }

    /**
     * Ends the scope before its body has ended.
     *
     * @param error what the subscriber is to get; null if it has cancelled
     * @return false if the scope has ended already
     */
    abstract boolean interrupt(@Nullable Throwable error);

    /** Holding the monitor: this scope or one that it takes part in, if that has ended and so takes no more work. */
    final @Nullable Scope findEnded() {
        Scope scope = this;
        while (scope != null && !scope.ended) {
            scope = scope.parent;
        }
        return scope;
    }

    /** Holding the monitor: from now on, what is around these scopes cannot be kept while they are unfinished. */
    final void noteWrite() {
        for (Scope scope = this; scope.parent != null && !scope.wrote; scope = scope.parent) {
            scope.wrote = true;
            scope.parent.level.unfinishedWriters++;
        }
    }

    /** Holding the monitor: a NESTED scope keeps the connection from its first statement on, even if it only reads. */
    final void noteRead() {
        Scope scope = level.parent == null ? null : this;
        while (scope != null && scope.kind != ScopeKind.NESTED) {
            scope = scope.parent;
        }
        if (scope != null) {
            scope.noteWrite();
        }
    }

    final boolean hasWritten() {
        return wrote;
    }

    /** Holding the monitor. Returns false if it has ended already. */
    final boolean markEnded() {
        if (ended) {
            return false;
        }
        ended = true;
        if (wrote && parent != null) {
            parent.level.unfinishedWriters--;
        }
        return true;
    }

    final boolean askedForRollback() {
        return rollbackOnly;
    }

    final void askForRollback() {
        rollbackOnly = true;
    }

    @Override
    public final String name() {
        return definition.name();
    }

    @Override
    public final List<String> labels() {
        return definition.labels();
    }

    @Override
    public final boolean isReadOnly() {
        return (transaction.physical ? transaction.definition : definition).isReadOnly();
    }

    @Override
    public final Isolation isolation() {
        return transaction.physical ? transaction.definition.isolation() : Isolation.DEFAULT;
    }

    @Override
    public final Optional<Duration> remainingTime() {
        return transaction.deadline == null
                ? Optional.empty()
                : Optional.of(Duration.ofNanos(Math.max(0, transaction.remainingNanos())));
    }

    @Override
    public final boolean isActive() {
        return transaction.physical && !transaction.phase.hasEnded();
    }

    @Override
    public final boolean isNewTransaction() {
        return kind == ScopeKind.NEW;
    }

    @Override
    public final boolean hasSavepoint() {
        return kind == ScopeKind.NESTED;
    }

    @Override
    public final boolean isCompleted() {
        return ended || transaction.phase.hasEnded();
    }

    @Override
    public final boolean isRollbackOnly() {
        return rollbackOnly || transaction.reasonAt(level) != null || (isActive() && transaction.remainingNanos() <= 0);
    }

    @Override
    public final void setRollbackOnly() {
        synchronized (transaction) {
            if (!ended && !transaction.phase.isPastBeforeCommit()) {
                rollbackOnly = true;
            } else if (transaction.phase == Phase.BEFORE_COMMIT) {
                transaction.root.doom(RollbackReason.requestedBy(name(), transaction.canNest()));
            } else {
                throw Refusals.completed("setRollbackOnly", this);
            }
        }
    }

    @Override
    public final void beforeCommit(Supplier<? extends Publisher<?>> action) {
        runAt(TransactionPhase.BEFORE_COMMIT, "beforeCommit", ignoringOutcome(action));
    }

    @Override
    public final void afterCommit(Supplier<? extends Publisher<?>> action) {
        runAt(TransactionPhase.AFTER_COMMIT, "afterCommit", ignoringOutcome(action));
    }

    @Override
    public final void afterRollback(Supplier<? extends Publisher<?>> action) {
        runAt(TransactionPhase.AFTER_ROLLBACK, "afterRollback", ignoringOutcome(action));
    }

    @Override
    public final void afterCompletion(Function<? super TransactionOutcome, ? extends Publisher<?>> action) {
        runAt(TransactionPhase.AFTER_COMPLETION, "afterCompletion", Objects.requireNonNull(action, "action"));
    }

    private static Function<TransactionOutcome, Publisher<?>> ignoringOutcome(Supplier<? extends Publisher<?>> action) {
        Objects.requireNonNull(action, "action");
        return outcome -> action.get();
    }

    final void runAt(
            TransactionPhase when,
            String operation,
            Function<? super TransactionOutcome, ? extends Publisher<?>> action) {
        synchronized (transaction) {
            Phase phase = transaction.phase;
            if (phase == Phase.FINISHED || (phase == Phase.RUNNING && findEnded() != null)) {
                throw Refusals.completed(operation, this);
            }
            if (when == TransactionPhase.BEFORE_COMMIT && phase.isPastBeforeCommit()) {
                throw Refusals.completed(operation, this);
            }
            if (!ended && (when == TransactionPhase.BEFORE_COMMIT || when == TransactionPhase.AFTER_COMMIT)) {
                // It would announce work that the scope may not get to finish.
                noteWrite();
            }
            transaction.callbacks().add(when, level, action);
        }
    }

    @Override
    public final String toString() {
        return definition.toString();
    }
}
