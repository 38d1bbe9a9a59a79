package dev.txweave.internal.rules;

import dev.txweave.CannotCreateTransactionException;
import dev.txweave.TransactionException;
import dev.txweave.TransactionSystemException;
import dev.txweave.UnexpectedRollbackException;
import org.jspecify.annotations.Nullable;

/**
 * Why a transaction is rollback-only.
 *
 * @param clause what follows "because"
 * @param advice a sentence that says what to do
 * @param permanent whether it outlasts a rollback to an earlier savepoint
 */
public record RollbackReason(
        String clause, String advice, @Nullable Throwable cause, boolean permanent) {

    static RollbackReason failed(String scopeName, Throwable failure, boolean canNest) {
        return new RollbackReason(
                scopeName + ", which joined the transaction, failed", isolate(canNest), failure, false);
    }

    public static RollbackReason requestedBy(String scopeName, boolean canNest) {
        return new RollbackReason(
                scopeName + ", which joined the transaction, asked for a rollback",
                "Make that scope " + apart(canNest) + " to undo only its work, or call setRollbackOnly() here to roll"
                        + " back quietly.",
                null,
                false);
    }

    public static RollbackReason aborted(Throwable cause, boolean canNest) {
        return new RollbackReason(
                "an earlier failure had left the transaction unable to commit", isolate(canNest), cause, false);
    }

    private static String isolate(boolean canNest) {
        return "Let the exception through, or make the part that may fail " + apart(canNest) + ".";
    }

    private static String apart(boolean canNest) {
        return canNest ? "NESTED" : "REQUIRES_NEW (a transaction of its own)";
    }

    /** The transaction is in a state that nobody can vouch for. */
    public static RollbackReason broken(String what, Throwable cause) {
        return new RollbackReason(what + " failed", "See the cause, and run the whole transaction again.", cause, true);
    }

    /** The first reason is the one that is reported. */
    public RollbackReason and(RollbackReason later) {
        return later.permanent && !permanent ? new RollbackReason(clause, advice, cause, true) : this;
    }

    public UnexpectedRollbackException unexpectedBy(String scopeName) {
        return new UnexpectedRollbackException(
                "The work of " + scopeName + " is rolled back, not committed, because " + clause + ". " + advice,
                cause);
    }

    /** A rollback to a savepoint lifts the reasons that came after it, so none may be made once there is one. */
    public TransactionException refusesSavepointOf(String scopeName) {
        return new CannotCreateTransactionException(
                scopeName + " cannot have a savepoint: the transaction will roll back, because " + clause + ". "
                        + advice,
                cause);
    }

    /** The exception for the operation that has just broken the transaction. */
    public TransactionException breaks(String transactionName) {
        return new TransactionSystemException(
                "The whole transaction of " + transactionName + " will roll back, because " + clause + ". " + advice,
                cause);
    }
}
