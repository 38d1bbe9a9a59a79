package dev.txweave;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Ends a scope in the way that its kind calls for, and always takes it off the thread. */
final class ScopeEnding {

    private ScopeEnding() {}

    /**
     * Ends a scope, or moves it on to its next attempt.
     *
     * @param thrown what the body threw, which the caller rethrows unless this method throws
     * @param failure why the body failed: what it threw, or what its result carries
     * @param rollBack whether the way in which the body ended calls for a rollback
     * @return whether a new attempt has begun
     */
    static boolean end(Scope scope, @Nullable Throwable thrown, @Nullable Throwable failure, boolean rollBack) {
        if (!rollBack && hasNothingToSettle(scope)) {
            scope.close();
            return false;
        }
        return settleAndClose(scope, thrown, failure, rollBack);
    }

    /** Most calls join a transaction and succeed. Told apart first, they cost a few instructions to end. */
    private static boolean hasNothingToSettle(Scope scope) {
        return scope.kind() == Scope.Kind.JOINED
                && !scope.isRollbackOnly()
                && scope.entered == null
                && scope.isInnermost()
                && !scope.engine().options.failEarlyOnRollbackOnly();
    }

    private static boolean settleAndClose(
            Scope scope, @Nullable Throwable thrown, @Nullable Throwable failure, boolean rollBack) {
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
            if (scope.kind() == Scope.Kind.NEW && scope.definition().retries() > 0) {
                retrying = Retry.beginNextAttempt(scope, failure, problem);
            }
            if (problem != null && !retrying) {
                report(problem, thrown, rollbackWanted);
            }
            return retrying;
        } finally {
            if (!retrying) {
                close(scope);
            }
        }
    }

    /** The body's exception stays the primary one, unless it would leave the caller believing in a clean end. */
    private static void report(Throwable problem, @Nullable Throwable thrown, boolean rollbackWanted) {
        if (thrown != null && rollbackWanted && !(problem instanceof CommitOutcomeUnknownException)) {
            Failures.suppress(thrown, problem);
        } else {
            Failures.suppress(problem, thrown);
            Failures.rethrow(problem);
        }
    }

    /** Returns what kept the scope from ending as it asked, if anything. */
    private static @Nullable Throwable settle(Scope scope, @Nullable Throwable failure, boolean rollBack) {
        Scope.Kind kind = scope.kind();
        if (kind == Scope.Kind.JOINED) {
            return leave(scope, failure, rollBack);
        }
        return kind == Scope.Kind.NESTED
                ? endNested(scope, failure, rollBack)
                : Completion.complete(scope, failure, rollBack);
    }

    private static @Nullable Throwable leave(Scope scope, @Nullable Throwable failure, boolean rollBack) {
        ManagerOptions options = scope.engine().options;
        Transaction transaction = scope.transaction();
        if (!rollBack) {
            return options.failEarlyOnRollbackOnly() ? transaction.unexpectedRollback(scope.name()) : null;
        }
        if (transaction.isPhysical() && (scope.isRollbackOnly() || options.rollbackOnJoinedFailure())) {
            Story.step(scope, "mark rollback-only", failure);
            boolean canNest = transaction.canNest();
            transaction.doom(
                    failure == null
                            ? Doom.requestedBy(scope.name(), canNest)
                            : Doom.failed(scope.name(), failure, canNest));
        }
        return null;
    }

    private static @Nullable Throwable endNested(Scope scope, @Nullable Throwable failure, boolean rollBack) {
        Transaction transaction = scope.transaction();
        TransactionSavepoint savepoint = scope.savepoint;
        scope.savepoint = null;
        if (savepoint == null) {
            // A stack overflow left the frame behind, before its body began or after it was settled.
            return null;
        }
        Throwable problem = rollBack ? null : prepareRelease(scope);
        boolean undo = rollBack || problem != null || scope.isRollbackOnly();
        if (undo) {
            Story.rolledBack(scope, "roll back to savepoint", problem != null ? problem : failure);
        } else {
            Story.step(scope, "release savepoint", null);
        }
        try {
            transaction.savepoints().endNested(savepoint, scope.name(), undo);
        } catch (Throwable savepointFailure) {
            return Failures.first(problem, savepointFailure);
        }
        return problem;
    }

    private static @Nullable Throwable prepareRelease(Scope scope) {
        Transaction transaction = scope.transaction();
        try {
            if (transaction.doom() == null) {
                transaction.callbacks().beforeSavepointRelease();
                transaction.backend().flush();
            }
            return transaction.unexpectedRollback(scope.name());
        } catch (Throwable flushFailure) {
            return flushFailure;
        }
    }

    /** Rolls back the scopes that were opened inside this one and never ended, and returns the error that says so. */
    static @Nullable Throwable rollBackLeftOpen(Scope scope) {
        if (scope.isInnermost()) {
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

    static void close(Scope scope) {
        Throwable leftOpenByCallback = rollBackLeftOpen(scope);
        if (leftOpenByCallback != null) {
            Story.ignored("A callback", scope.name(), leftOpenByCallback);
        }
        Transaction suspended = scope.suspended;
        ExternalCompletion entered = scope.entered;
        scope.suspended = null;
        scope.entered = null;
        scope.close();
        if (suspended != null) {
            Suspension.resume(suspended, scope.depth);
        }
        if (entered != null) {
            entered.leave();
        }
    }
}
