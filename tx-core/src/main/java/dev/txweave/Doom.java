package dev.txweave;

import org.jspecify.annotations.Nullable;

/**
 * Why a transaction must not commit.
 *
 * @param reason a clause that follows "because"
 * @param advice a sentence that says what to do
 * @param permanent whether it outlasts a rollback to an earlier savepoint
 */
record Doom(String reason, String advice, @Nullable Throwable cause, boolean permanent) {

    static Doom failed(String scopeName, Throwable failure, boolean canNest) {
        return new Doom(scopeName + ", which joined the transaction, failed", isolate(canNest), failure, false);
    }

    static Doom requestedBy(String scopeName, boolean canNest) {
        return new Doom(
                scopeName + ", which joined the transaction, asked for a rollback",
                "Make that scope " + apart(canNest) + " to undo only its work, or call setRollbackOnly() here to roll"
                        + " back quietly.",
                null,
                false);
    }

    static Doom aborted(Throwable cause, boolean canNest) {
        return new Doom("an earlier failure had left the transaction unable to commit", isolate(canNest), cause, false);
    }

    private static String isolate(boolean canNest) {
        return "Let the exception through, or make the part that may fail " + apart(canNest) + ".";
    }

    private static String apart(boolean canNest) {
        return canNest ? "NESTED" : "REQUIRES_NEW (a transaction of its own)";
    }

    /** The transaction is in a state that nobody can vouch for. */
    static Doom broken(String what, Throwable cause) {
        return new Doom(what + " failed", "See the cause, and run the whole transaction again.", cause, true);
    }

    Doom and(Doom later) {
        return later.permanent && !permanent ? new Doom(reason, advice, cause, true) : this;
    }

    UnexpectedRollbackException unexpectedBy(String scopeName) {
        return new UnexpectedRollbackException(
                "The work of " + scopeName + " is rolled back, not committed, because " + reason + ". " + advice,
                cause);
    }
}
