package dev.txweave.internal.engine;

import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionException;
import dev.txweave.TransactionOutcome;
import dev.txweave.internal.callbacks.BoundResources;
import dev.txweave.internal.callbacks.Callbacks;
import dev.txweave.internal.callbacks.Phase;
import dev.txweave.internal.observing.TransactionLog;
import dev.txweave.internal.rules.Deadline;
import dev.txweave.internal.rules.RollbackReason;
import dev.txweave.spi.BackendTransaction;
import dev.txweave.spi.ExternalTransaction;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The state that scopes share: that of a physical transaction, or of a stretch of work that deliberately has none. */
public class Transaction {
    private static final BackendTransaction NONE = new BackendTransaction() {
        @Override
        public void commit() {}

        @Override
        public void rollback() {}

        @Override
        public void release() {}
    };

    final Manager manager;
    final @Nullable Deadline deadline;
    private final TransactionDefinition definition;
    private BackendTransaction backend = NONE;
    private Phase phase = Phase.RUNNING;
    private boolean suspended;
    private boolean rolledBack;
    private @Nullable RollbackReason marked;
    private @Nullable Attachments attachments;

    /**
     * An error, such as a stack overflow, that stopped the engine halfway through a scope's bookkeeping. It rules out a
     * commit, and is a bare field because there may be no room left to call a method.
     */
    @Nullable
    Throwable interruptedBy;

    Transaction(Manager manager, TransactionDefinition definition, @Nullable Deadline deadline) {
        this.manager = manager;
        this.definition = definition;
        this.deadline = deadline;
    }

    final void start(BackendTransaction physical) {
        backend = physical;
    }

    final void advance(Phase next) {
        phase = next;
    }

    /** From here on, the thread has no transaction. */
    final void end(TransactionOutcome outcome) {
        phase = Phase.AFTER_COMPLETION;
        rolledBack = outcome == TransactionOutcome.ROLLED_BACK;
    }

    /** Rules out a commit. */
    public final void markRollbackOnly(RollbackReason reason) {
        if (!isPhysical()) {
            return;
        }
        marked = marked == null ? reason : marked.and(reason);
        if (backend instanceof ExternalTransaction external) {
            try {
                external.setRollbackOnly();
            } catch (Exception failure) {
                // The mark still vetoes the owner's commit in the before-commit phase.
                TransactionLog.ignored("Marking the container's transaction rollback-only", name(), failure);
            }
        }
    }

    /** Lifts the mark if it came from work that a savepoint has just undone. */
    final void liftRollbackOnly() {
        if (marked != null && !marked.permanent()) {
            marked = null;
        }
    }

    /** Why a commit is ruled out, by a scope or by the back end. Time is not considered. */
    final @Nullable RollbackReason rollbackReason() {
        if (interruptedBy != null && isPhysical()) {
            return RollbackReason.broken("ending an inner scope", interruptedBy);
        }
        if (marked != null || hasEnded()) {
            return marked;
        }
        Throwable abortCause = backend.abortCause();
        return abortCause == null ? null : RollbackReason.aborted(abortCause, canNest());
    }

    public final boolean cannotCommit() {
        return rollbackReason() != null || (!hasEnded() && remainingNanos() <= 0);
    }

    /** The exception for a scope that expects its work to be kept, or null if nothing rules that out. */
    final @Nullable TransactionException unexpectedRollback(String scopeName) {
        RollbackReason reason = rollbackReason();
        return reason == null ? null : reason.unexpectedBy(scopeName);
    }

    /** Whether NESTED is worth advising. */
    public final boolean canNest() {
        return manager.options.nestedAllowed() && backend.supportsSavepoints();
    }

    public final TransactionDefinition definition() {
        return definition;
    }

    public final String name() {
        return definition.name();
    }

    public final boolean hasDeadline() {
        return deadline != null;
    }

    public final long remainingNanos() {
        return deadline == null ? Long.MAX_VALUE : deadline.remainingNanos();
    }

    public final BackendTransaction backend() {
        return backend;
    }

    public final boolean isPhysical() {
        return backend != NONE;
    }

    public final boolean isActive() {
        return isPhysical() && !hasEnded();
    }

    public final Phase phase() {
        return phase;
    }

    public final boolean hasEnded() {
        return phase.hasEnded();
    }

    final boolean wasRolledBack() {
        return rolledBack;
    }

    public final boolean isSuspended() {
        return suspended;
    }

    final void setSuspended(boolean suspended) {
        this.suspended = suspended;
    }

    final boolean hasCallbacks() {
        return attachments != null && attachments.hasCallbacks();
    }

    public final Callbacks callbacks() {
        return attachments().callbacks(name());
    }

    public final BoundResources resources() {
        return attachments().resources();
    }

    final List<Savepoint> savepoints() {
        return attachments().savepoints();
    }

    private Attachments attachments() {
        if (attachments == null) {
            attachments = new Attachments();
        }
        return attachments;
    }
}
