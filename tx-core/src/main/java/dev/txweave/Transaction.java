package dev.txweave;

import dev.txweave.spi.BackendTransaction;
import dev.txweave.spi.ExternalTransaction;
import dev.txweave.spi.TransactionContext;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** The state that scopes share: a physical transaction, or a stretch of work that deliberately has none. */
final class Transaction implements TransactionContext {

    enum Phase {
        RUNNING,
        BEFORE_COMMIT,
        BEFORE_COMPLETION,
        AFTER_COMPLETION,
        FINISHED
    }

    private static final BackendTransaction NONE = new BackendTransaction() {
        @Override
        public void commit() {}

        @Override
        public void rollback() {}

        @Override
        public void release() {}
    };

    final Engine engine;
    private final TransactionDefinition definition;
    private final @Nullable Deadline deadline;
    private BackendTransaction backend = NONE;
    private Phase phase = Phase.RUNNING;
    private boolean suspended;
    private @Nullable Doom doom;
    private @Nullable Extras extras;

    /**
     * An error, such as a stack overflow, that stopped the engine halfway through a scope's bookkeeping. It dooms the
     * transaction, and is a bare field because there may be no room left to call a method.
     */
    @Nullable
    Throwable interruptedBy;

    /** What a plain transaction never needs, kept apart so that it stays small. */
    private static final class Extras {
        @Nullable
        Callbacks callbacks;

        @Nullable
        Savepoints savepoints;

        @Nullable
        BoundResources resources;

        @Nullable
        Observers observers;

        @Nullable
        TransactionOutcome outcome;

        @Nullable
        Throwable abortCause;

        int attempt = 1;
    }

    Transaction(Engine engine, TransactionDefinition definition, @Nullable Deadline deadline) {
        this.engine = engine;
        this.definition = definition;
        this.deadline = deadline;
    }

    /** The transaction of the next attempt, which gets what is left of the time. */
    Transaction nextAttempt() {
        Transaction next = new Transaction(engine, definition, deadline);
        next.extras().attempt = attempt() + 1;
        return next;
    }

    void start(BackendTransaction physical, @Nullable Observers observers) {
        backend = physical;
        if (observers != null) {
            extras().observers = observers;
        }
    }

    void advance(Phase next) {
        phase = next;
    }

    /** Releases the resources and tells the listeners. From here on, the thread has no transaction. */
    void end(TransactionOutcome outcome, @Nullable Throwable failure) {
        phase = Phase.AFTER_COMPLETION;
        try {
            backend.release();
        } catch (Throwable releaseFailure) {
            Story.ignored("Releasing the resources", name(), releaseFailure);
        }
        if (outcome != TransactionOutcome.COMMITTED) {
            extras().outcome = outcome;
        }
        if (extras != null && extras.observers != null) {
            extras.observers.end(outcome, outcome == TransactionOutcome.COMMITTED ? null : failure);
        }
    }

    /** Notes why the back end gave up, if it did. The rollback is about to wipe that out, and a retry depends on it. */
    void rememberAbort() {
        if (definition.retries() > 0) {
            Doom current = doom();
            Throwable abortCause = backend.abortCause();
            extras().abortCause = abortCause != null || current == null ? abortCause : current.cause();
        }
    }

    @Nullable
    Throwable rememberedAbort() {
        return extras == null ? null : extras.abortCause;
    }

    boolean wasRolledBack() {
        return extras != null && extras.outcome == TransactionOutcome.ROLLED_BACK;
    }

    /** Rules out a commit. The first reason is the one that is reported. */
    void doom(Doom reason) {
        if (!isPhysical()) {
            return;
        }
        doom = doom == null ? reason : doom.and(reason);
        if (backend instanceof ExternalTransaction external) {
            try {
                external.setRollbackOnly();
            } catch (Exception failure) {
                // The doom still vetoes the owner's commit in the before-commit phase.
                Story.ignored("Marking the container's transaction rollback-only", name(), failure);
            }
        }
    }

    /** Lifts the doom that came from work which a savepoint has just undone. */
    void forgive() {
        if (doom != null && !doom.permanent()) {
            doom = null;
        }
    }

    /** Why a commit is ruled out, by a scope or by the back end. Time is not considered. */
    @Nullable
    Doom doom() {
        if (interruptedBy != null && isPhysical()) {
            return Doom.broken("ending an inner scope", interruptedBy);
        }
        if (doom != null || hasEnded()) {
            return doom;
        }
        Throwable abortCause = backend.abortCause();
        return abortCause == null ? null : Doom.aborted(abortCause, canNest());
    }

    /** Whether NESTED is worth advising. */
    boolean canNest() {
        return engine.options.nestedAllowed() && backend.supportsSavepoints();
    }

    boolean cannotCommit() {
        return doom() != null || (!hasEnded() && remainingNanos() <= 0);
    }

    @Nullable
    TransactionException obstacleToCommit() {
        if (deadline != null && deadline.remainingNanos() <= 0) {
            Doom current = doom();
            return deadline.exceededBy(name(), current == null ? null : current.cause());
        }
        return unexpectedRollback(name());
    }

    @Nullable
    TransactionException unexpectedRollback(String scopeName) {
        Doom current = doom();
        return current == null ? null : current.unexpectedBy(scopeName);
    }

    @Override
    public String name() {
        return definition.name();
    }

    @Override
    public String scopeName() {
        Scope scope = ScopeStack.innermostOf(engine);
        return scope != null && scope.transaction() == this ? scope.name() : name();
    }

    @Override
    public boolean isReadOnly() {
        return definition.isReadOnly();
    }

    @Override
    public OptionalInt isolationLevel() {
        return definition.isolation().jdbcLevel();
    }

    @Override
    public boolean hasDeadline() {
        return deadline != null;
    }

    @Override
    public long remainingNanos() {
        return deadline == null ? Long.MAX_VALUE : deadline.remainingNanos();
    }

    @Override
    public void checkDeadline() {
        if (deadline != null && deadline.remainingNanos() <= 0) {
            throw deadline.exceededBy(name(), null);
        }
    }

    @Override
    public List<String> suspendedTransactions() {
        List<String> descriptions = new ArrayList<>();
        for (Scope scope = ScopeStack.innermost(); scope != null; scope = scope.outer) {
            Transaction waiting = scope.suspended;
            if (waiting != null && waiting.engine == engine && waiting.isPhysical()) {
                descriptions.add(0, waiting.name() + " holds " + waiting.backend.heldResources());
            }
        }
        return descriptions;
    }

    TransactionDefinition definition() {
        return definition;
    }

    BackendTransaction backend() {
        return backend;
    }

    int attempt() {
        return extras == null ? 1 : extras.attempt;
    }

    boolean isPhysical() {
        return backend != NONE;
    }

    boolean isActive() {
        return isPhysical() && !hasEnded();
    }

    boolean hasEnded() {
        return phase == Phase.AFTER_COMPLETION || phase == Phase.FINISHED;
    }

    boolean isCompleting() {
        return phase != Phase.RUNNING && phase != Phase.FINISHED;
    }

    /** A container may end its transaction on another thread, where the callbacks still use their statuses. */
    boolean isCompletingExternallyHere() {
        Scope scope = ScopeStack.innermostOf(engine);
        return isCompleting() && scope != null && scope.transaction() == this;
    }

    boolean isPastBeforeCommit() {
        return phase != Phase.RUNNING && phase != Phase.BEFORE_COMMIT;
    }

    boolean isSuspended() {
        return suspended;
    }

    void setSuspended(boolean suspended) {
        this.suspended = suspended;
    }

    boolean hasCallbacks() {
        return extras != null && extras.callbacks != null;
    }

    Callbacks callbacks() {
        Extras all = extras();
        if (all.callbacks == null) {
            all.callbacks = new Callbacks(name());
        }
        return all.callbacks;
    }

    Savepoints savepoints() {
        Extras all = extras();
        if (all.savepoints == null) {
            all.savepoints = new Savepoints(this);
        }
        return all.savepoints;
    }

    BoundResources resources() {
        Extras all = extras();
        if (all.resources == null) {
            all.resources = new BoundResources();
        }
        return all.resources;
    }

    private Extras extras() {
        if (extras == null) {
            extras = new Extras();
        }
        return extras;
    }
}
