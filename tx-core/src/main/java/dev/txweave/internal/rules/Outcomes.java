package dev.txweave.internal.rules;

import dev.txweave.CommitOutcomeUnknownException;
import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionSystemException;
import dev.txweave.spi.CommitFailedException;
import java.util.Objects;

/** What a commit or a rollback that failed has done to the work. What the back end has not proven is unknown. */
public final class Outcomes {

    private Outcomes() {}

    /** The exception for what a back end's commit threw. */
    public static Throwable commitFailed(String transactionName, Throwable failure) {
        String ending = "The commit of " + transactionName;
        if (!(failure instanceof CommitFailedException account)) {
            return unknown(ending, "it threw " + failure, failure);
        }
        String reason = String.valueOf(account.getMessage());
        Throwable cause = Objects.requireNonNull(account.getCause());
        Throwable problem = account.isRolledBack()
                ? new TransactionSystemException(
                        ending + " failed: " + reason + ". Nothing was committed."
                                + " Run it again once the cause is dealt with.",
                        cause)
                : unknown(ending, reason, cause);
        for (Throwable secondary : account.getSuppressed()) {
            problem.addSuppressed(secondary);
        }
        return problem;
    }

    /** The exception for what a back end's rollback threw. */
    public static Throwable rollbackFailed(String transactionName, Throwable failure) {
        String ending = "The rollback of " + transactionName;
        if (failure instanceof CommitFailedException account && !account.isRolledBack()) {
            return unknown(ending, String.valueOf(account.getMessage()), Objects.requireNonNull(account.getCause()));
        }
        return new TransactionSystemException(
                ending + " failed. Nothing was committed, and its connection is"
                        + " not used again. See the cause, and check the database and the link to it.",
                failure);
    }

    /** The outcome that an exception from {@link #commitFailed} or {@link #rollbackFailed} stands for. */
    public static TransactionOutcome of(Throwable problem) {
        return problem instanceof CommitOutcomeUnknownException
                ? TransactionOutcome.UNKNOWN
                : TransactionOutcome.ROLLED_BACK;
    }

    private static Throwable unknown(String ending, String reason, Throwable cause) {
        return new CommitOutcomeUnknownException(
                ending + " has no certain outcome: " + reason + ". The work may or may"
                        + " not be committed. Look in the database before you run it again.",
                cause);
    }
}
