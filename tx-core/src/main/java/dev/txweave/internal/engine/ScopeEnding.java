package dev.txweave.internal.engine;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.TransactionOutcome;
import dev.txweave.internal.callbacks.Phase;
import dev.txweave.internal.hosting.Companion;
import dev.txweave.internal.observing.TransactionLog;
import dev.txweave.internal.rules.FailedResults;
import dev.txweave.internal.rules.Failures;
import dev.txweave.internal.rules.Joining;
import dev.txweave.internal.rules.ManagerOptions;
import dev.txweave.internal.rules.Outcomes;
import dev.txweave.internal.rules.RollbackReason;
import dev.txweave.internal.rules.ScopeKind;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Ends a scope, and always takes it off the thread. The steps are in order: judge how the body ended, roll back what it
 * left open, settle the scope by its kind, retry, report, and close.
 */
public final class ScopeEnding {

    private ScopeEnding() {}

    /** Ends a scope whose body returned. Returns true if a new attempt has begun instead. */
    public static boolean afterReturn(Scope scope, @Nullable Object result) {
        if (result != null) {
            Throwable failure;
            try {
                failure = failureIn(result, scope.manager().options.failedResults());
            } catch (Throwable unreadable) {
                if (!end(scope, unreadable, unreadable, true)) {
                    Failures.rethrow(unreadable);
                }
                return true;
            }
            if (failure != null && scope.rollsBackOn(failure)) {
                scope.setRollbackOnly();
                return end(scope, null, failure, true);
            }
        }
        if (hasNothingToSettle(scope)) {
            scope.stack.pop(scope);
            return false;
        }
        return end(scope, null, null, false);
    }

    /** Ends a scope whose body threw. Returns true if a new attempt has begun instead. */
    public static boolean afterThrow(Scope scope, Throwable thrown) {
        return end(scope, thrown, thrown, scope.rollsBackOn(thrown));
    }

    static void endByHand(Scope scope, boolean rollBack) {
        end(scope, null, null, rollBack);
    }

    /** Some futures look at the interrupt flag before their result, and clear it. */
    private static @Nullable Throwable failureIn(Object result, FailedResults results) throws Exception {
        boolean interrupted = false;
        try {
            while (true) {
                try {
                    return results.failureIn(result);
                } catch (InterruptedException earlier) {
                    if (results.hasReaderFor(result)) {
                        throw earlier;
                    }
                    interrupted = true;
                }
            }
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    /** Most calls join a transaction and succeed. Told apart first, they cost a few instructions to end. */
    private static boolean hasNothingToSettle(Scope scope) {
        return scope.returnsUnchecked
                && !scope.isRollbackOnly()
                && scope.leaveExternal == null
                && scope.stack.isTop(scope);
    }

    /**
     * Ends a scope, or moves it on to its next attempt.
     *
     * @param thrown what the body threw, which the caller rethrows unless this method throws
     * @param failure why the body failed: what it threw, or what its result carries
     * @param rollBack whether the way in which the body ended calls for a rollback
     * @return whether a new attempt has begun
     */
    private static boolean end(Scope scope, @Nullable Throwable thrown, @Nullable Throwable failure, boolean rollBack) {
        Transaction transaction = scope.transaction();
        boolean rollbackWanted = rollBack || scope.isRollbackOnly();
        boolean retrying = false;
        try {
            Throwable problem;
            try {
                problem = rollBackLeftOpen(scope);
                if (problem == null) {
                    problem = settle(scope, failure, rollbackWanted);
                } else {
                    scope.setRollbackOnly();
                    Failures.suppress(problem, settle(scope, problem, true));
                }
            } catch (Throwable interruption) {
                transaction.interruptedBy = interruption;
                throw interruption;
            }
            if (transaction.wasRolledBack() && mayRetry(scope)) {
                retrying = retry(scope, failure, problem);
            }
            if (problem != null && !retrying) {
                Throwable reported = Failures.inPlaceOfThrown(problem, thrown, rollbackWanted);
                if (reported != null) {
                    Failures.rethrow(reported);
                }
            }
            return retrying;
        } finally {
            if (!retrying) {
                close(scope);
            }
        }
    }

    /** Rolls back the scopes that were opened inside this one and never ended, and returns the error that says so. */
    private static @Nullable Throwable rollBackLeftOpen(Scope scope) {
        if (scope.stack.isTop(scope)) {
            return null;
        }
        Throwable error = new IllegalTransactionStateException(scope.name() + " ended while "
                + Objects.requireNonNull(scope.stack.top()).name() + ", which began inside it, was still open. What"
                + " was open is rolled back. End each begin() with commit() or rollback(), innermost first.");
        while (scope.stack.depth() > scope.depth + 1) {
            Scope inner = Objects.requireNonNull(scope.stack.top());
            try {
                inner.awaitsManualEnd = false;
                inner.setRollbackOnly();
                if (!inner.transaction().hasEnded()) {
                    Failures.suppress(error, settle(inner, error, true));
                }
            } finally {
                close(inner);
            }
        }
        return error;
    }

    /** Returns what kept the scope from ending as it asked, if anything. */
    private static @Nullable Throwable settle(Scope scope, @Nullable Throwable failure, boolean rollBack) {
        ScopeKind kind = scope.kind();
        if (kind == ScopeKind.JOINED) {
            return leave(scope, failure, rollBack);
        }
        return kind == ScopeKind.NESTED
                ? Savepoints.endNested(scope, failure, rollBack)
                : complete(scope, failure, rollBack);
    }

    private static @Nullable Throwable leave(Scope scope, @Nullable Throwable failure, boolean rollBack) {
        ManagerOptions options = scope.manager().options;
        Transaction transaction = scope.transaction();
        if (!rollBack) {
            return options.failEarlyOnRollbackOnly() ? transaction.unexpectedRollback(scope.name()) : null;
        }
        if (transaction.isPhysical()) {
            RollbackReason reason = Joining.afterRollback(
                    options, scope.name(), failure, scope.isRollbackOnly(), transaction.canNest());
            if (reason != null) {
                TransactionLog.markRollbackOnly(scope.depth, scope.name(), failure);
                transaction.markRollbackOnly(reason);
            }
        }
        return null;
    }

    /** Commits or rolls back the transaction that the scope began, with the callbacks around that. */
    private static @Nullable Throwable complete(Scope scope, @Nullable Throwable failure, boolean rollBack) {
        Throwable problem = null;
        TransactionOutcome outcome = TransactionOutcome.ROLLED_BACK;
        try {
            Completion.tellCompanion(scope, null);
            problem = prepareToComplete(scope, rollBack);
            if (rollBack || problem != null || scope.isRollbackOnly()) {
                Throwable rollbackFailure = Completion.rollBack(scope, problem != null ? problem : failure);
                if (rollbackFailure != null) {
                    outcome = Outcomes.of(rollbackFailure);
                    problem = Failures.afterRollback(problem, rollbackFailure);
                }
            } else {
                Completion.logCommit(scope);
                outcome = TransactionOutcome.UNKNOWN;
                problem = Completion.commit(scope);
                outcome = problem == null ? TransactionOutcome.COMMITTED : Outcomes.of(problem);
            }
        } finally {
            Completion.release(scope, outcome, rollBack && failure != null ? failure : problem);
        }
        Completion.tellCompanion(scope, outcome);
        return Failures.first(problem, Completion.runAfterCallbacks(scope.transaction(), outcome));
    }

    /** Returns what stands in the way of a commit. That is checked last, since any callback can bring it about. */
    static @Nullable Throwable prepareToComplete(Scope scope, boolean rollBack) {
        Transaction transaction = scope.transaction();
        Throwable problem = null;
        if (transaction.hasCallbacks()) {
            problem = Completion.runBeforeCallbacks(transaction, rollBack);
            problem = Failures.first(problem, rollBackLeftOpen(scope));
        } else {
            transaction.advance(Phase.BEFORE_COMPLETION);
        }
        return rollBack || problem != null || scope.isRollbackOnly() ? problem : Completion.flushAndCheck(transaction);
    }

    private static boolean mayRetry(Scope scope) {
        return scope.kind() == ScopeKind.NEW && scope.definition().retries() > 0;
    }

    /** Returns whether the scope now has a fresh transaction, which gets what is left of the time. */
    private static boolean retry(Scope scope, @Nullable Throwable failure, @Nullable Throwable problem) {
        Transaction ended = scope.transaction();
        Attempts attempts = scope.attempts();
        Throwable conflict = attempts.conflictToRetry(ended, failure, problem);
        if (conflict == null || rollBackLeftOpen(scope) != null || !attempts.pause(ended)) {
            return false;
        }
        int attempt = attempts.next();
        TransactionLog.retry(scope.depth, scope.name(), attempt, conflict);
        BackendContext next = new BackendContext(ended.manager, ended.definition(), ended.deadline);
        closeCompanion(scope);
        try {
            scope.companion = next.begin(true);
            scope.observation = ended.manager.observers.begin(ended.definition(), attempt);
        } catch (Throwable cannotBegin) {
            Failures.suppress(cannotBegin, conflict);
            throw cannotBegin;
        }
        scope.restart(next);
        return true;
    }

    /** Takes the scope off the thread, and gives the thread back what it had before. */
    static void close(Scope scope) {
        Throwable leftOpenByCallback = rollBackLeftOpen(scope);
        if (leftOpenByCallback != null) {
            TransactionLog.ignored("A callback", scope.name(), leftOpenByCallback);
        }
        Transaction suspended = scope.suspended;
        Runnable leaveExternal = scope.leaveExternal;
        scope.suspended = null;
        scope.leaveExternal = null;
        scope.observation = null;
        scope.attempts = null;
        scope.awaitsManualEnd = false;
        closeCompanion(scope);
        scope.stack.pop(scope);
        if (suspended != null) {
            Suspension.resume(suspended, scope.depth);
        }
        if (leaveExternal != null) {
            leaveExternal.run();
        }
    }

    private static void closeCompanion(Scope scope) {
        Companion companion = scope.companion;
        if (companion != null) {
            scope.companion = null;
            companion.close();
        }
    }
}
