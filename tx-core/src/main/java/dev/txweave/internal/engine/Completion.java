package dev.txweave.internal.engine;

import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionSynchronization;
import dev.txweave.internal.callbacks.Phase;
import dev.txweave.internal.hosting.Companion;
import dev.txweave.internal.observing.TransactionLog;
import dev.txweave.internal.rules.Deadline;
import dev.txweave.internal.rules.Outcomes;
import org.jspecify.annotations.Nullable;

/** The steps that complete a transaction, in their order. A step that fails returns its problem, so the rest still run. */
final class Completion {

    private Completion() {}

    /** Takes in the framework's callbacks: before the completion, with no outcome, and again after it. */
    static void tellCompanion(Scope scope, @Nullable TransactionOutcome outcome) {
        Companion companion = scope.companion;
        if (companion != null) {
            boolean hasCallbacks = scope.transaction().hasCallbacks();
            TransactionSynchronization callbacks =
                    outcome == null ? companion.completing(hasCallbacks) : companion.ended(outcome, hasCallbacks);
            if (callbacks != null) {
                scope.transaction().callbacks().add(callbacks);
            }
        }
    }

    static @Nullable Throwable runBeforeCallbacks(Transaction transaction, boolean rollBack) {
        Throwable problem = null;
        transaction.advance(Phase.BEFORE_COMMIT);
        try {
            if (!rollBack && !transaction.cannotCommit()) {
                transaction.callbacks().beforeCommit(transaction.definition().isReadOnly());
            }
        } catch (Throwable veto) {
            problem = veto;
        }
        transaction.advance(Phase.BEFORE_COMPLETION);
        transaction.callbacks().beforeCompletion();
        return problem;
    }

    /** Writes out what is pending, and then looks for the last time at whether the transaction may commit. */
    static @Nullable Throwable flushAndCheck(Transaction transaction) {
        try {
            if (!transaction.cannotCommit()) {
                flushForCommit(transaction);
            }
            Deadline deadline = transaction.deadline;
            return deadline != null && deadline.hasPassed()
                    ? deadline.exceededBy(transaction.name(), transaction.rollbackReason())
                    : transaction.unexpectedRollback(transaction.name());
        } catch (Throwable flushFailure) {
            return flushFailure;
        }
    }

    /** The back end's flush can hand work to callbacks, and theirs can hand it more, such as changed entities. */
    private static void flushForCommit(Transaction transaction) {
        transaction.backend().flushForCommit();
        if (transaction.hasCallbacks() && transaction.callbacks().flushForCommit() && !transaction.cannotCommit()) {
            transaction.backend().flushForCommit();
        }
    }

    /** A step of its own, since a failure here is not one of the commit, and leaves no doubt about the outcome. */
    static void logCommit(Scope scope) {
        if (scope.transaction().isPhysical()) {
            TransactionLog.commit(scope.depth, scope.name());
        }
    }

    static @Nullable Throwable commit(Scope scope) {
        try {
            scope.transaction().backend().commit();
            return null;
        } catch (Throwable failure) {
            Throwable problem = Outcomes.commitFailed(scope.name(), failure);
            TransactionLog.commitFailed(scope.depth, scope.name(), problem.getCause());
            return problem;
        }
    }

    static @Nullable Throwable rollBack(Scope scope, @Nullable Throwable reason) {
        Transaction transaction = scope.transaction();
        if (transaction.isPhysical()) {
            TransactionLog.rollBack(scope.depth, scope.name(), reason);
        }
        try {
            if (scope.definition().retries() > 0) {
                scope.attempts().beforeRollback(transaction);
            }
            transaction.backend().rollback();
            return null;
        } catch (Throwable failure) {
            return Outcomes.rollbackFailed(transaction.name(), failure);
        }
    }

    /** Gives back what the transaction holds, and tells those who watch it. */
    static void release(Scope scope, TransactionOutcome outcome, @Nullable Throwable cause) {
        Transaction transaction = scope.transaction();
        transaction.end(outcome);
        try {
            transaction.backend().release();
        } catch (Throwable releaseFailure) {
            TransactionLog.ignored("Releasing the resources", transaction.name(), releaseFailure);
        }
        if (scope.observation != null) {
            scope.observation.end(outcome, cause);
        }
    }

    static @Nullable Throwable runAfterCallbacks(Transaction transaction, TransactionOutcome outcome) {
        try {
            return transaction.hasCallbacks() ? transaction.callbacks().afterCompletion(outcome) : null;
        } finally {
            transaction.advance(Phase.FINISHED);
        }
    }
}
