package dev.txweave;

import dev.txweave.spi.CommitFailedException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Commits or rolls back a transaction for the scope that began it, with the callbacks around that. */
final class Completion {

    private Completion() {}

    /** Returns what kept the transaction from ending as its scope asked, if anything. */
    static @Nullable Throwable complete(Scope scope, @Nullable Throwable failure, boolean rollBack) {
        Transaction transaction = scope.transaction();
        Throwable problem = null;
        TransactionOutcome outcome = TransactionOutcome.ROLLED_BACK;
        try {
            problem = runBeforePhases(scope, rollBack);
            if (rollBack || problem != null || scope.isRollbackOnly()) {
                Throwable rollbackFailure = rollBack(scope, problem != null ? problem : failure);
                if (rollbackFailure instanceof CommitOutcomeUnknownException) {
                    outcome = TransactionOutcome.UNKNOWN;
                    problem = Failures.first(rollbackFailure, problem);
                } else {
                    problem = Failures.first(problem, rollbackFailure);
                }
            } else {
                Story.step(scope, "commit", null);
                outcome = TransactionOutcome.UNKNOWN;
                problem = commit(transaction);
                outcome = outcomeOfCommit(problem);
                if (problem != null) {
                    Story.step(scope, "commit failed", problem.getCause());
                }
            }
        } finally {
            transaction.end(outcome, rollBack && failure != null ? failure : problem);
        }
        return Failures.first(problem, runAfterPhases(transaction, outcome));
    }

    /** Returns what stands in the way of a commit. That is checked last, since any callback can bring it about. */
    static @Nullable Throwable runBeforePhases(Scope scope, boolean rollBack) {
        Transaction transaction = scope.transaction();
        Throwable problem = null;
        if (transaction.hasCallbacks()) {
            transaction.advance(Transaction.Phase.BEFORE_COMMIT);
            try {
                if (!rollBack && !transaction.cannotCommit()) {
                    transaction.callbacks().beforeCommit(transaction.isReadOnly());
                }
            } catch (Throwable veto) {
                problem = veto;
            }
            transaction.advance(Transaction.Phase.BEFORE_COMPLETION);
            transaction.callbacks().beforeCompletion();
            problem = Failures.first(problem, ScopeEnding.rollBackLeftOpen(scope));
        } else {
            transaction.advance(Transaction.Phase.BEFORE_COMPLETION);
        }
        if (rollBack || problem != null || scope.isRollbackOnly()) {
            return problem;
        }
        try {
            if (!transaction.cannotCommit()) {
                flushForCommit(transaction);
            }
            return transaction.obstacleToCommit();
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

    static @Nullable Throwable runAfterPhases(Transaction transaction, TransactionOutcome outcome) {
        try {
            return transaction.hasCallbacks() ? transaction.callbacks().afterCompletion(outcome) : null;
        } finally {
            transaction.advance(Transaction.Phase.FINISHED);
        }
    }

    private static @Nullable Throwable rollBack(Scope scope, @Nullable Throwable reason) {
        Story.rolledBack(scope, "roll back", reason);
        Transaction transaction = scope.transaction();
        try {
            transaction.rememberAbort();
            transaction.backend().rollback();
            return null;
        } catch (Throwable failure) {
            if (failure instanceof CommitFailedException account && !account.isRolledBack()) {
                return unknown(
                        "The rollback of " + transaction.name(),
                        String.valueOf(account.getMessage()),
                        Objects.requireNonNull(account.getCause()));
            }
            return new TransactionSystemException(
                    "The rollback of " + transaction.name() + " failed. Nothing was committed, and its connection is"
                            + " not used again. See the cause, and check the database and the link to it.",
                    failure);
        }
    }

    private static @Nullable Throwable commit(Transaction transaction) {
        try {
            transaction.backend().commit();
            return null;
        } catch (CommitFailedException failure) {
            String reason = String.valueOf(failure.getMessage());
            Throwable cause = Objects.requireNonNull(failure.getCause());
            Throwable problem = failure.isRolledBack()
                    ? new TransactionSystemException(
                            "The commit of " + transaction.name() + " failed: " + reason + ". Nothing was committed."
                                    + " Run it again once the cause is dealt with.",
                            cause)
                    : unknown("The commit of " + transaction.name(), reason, cause);
            for (Throwable secondary : failure.getSuppressed()) {
                problem.addSuppressed(secondary);
            }
            return problem;
        } catch (Throwable failure) {
            return unknown("The commit of " + transaction.name(), "it threw " + failure, failure);
        }
    }

    private static Throwable unknown(String ending, String reason, Throwable cause) {
        return new CommitOutcomeUnknownException(
                ending + " has no certain outcome: " + reason + ". The work may or may"
                        + " not be committed. Look in the database before you run it again.",
                cause);
    }

    private static TransactionOutcome outcomeOfCommit(@Nullable Throwable problem) {
        if (problem == null) {
            return TransactionOutcome.COMMITTED;
        }
        return problem instanceof CommitOutcomeUnknownException
                ? TransactionOutcome.UNKNOWN
                : TransactionOutcome.ROLLED_BACK;
    }
}
