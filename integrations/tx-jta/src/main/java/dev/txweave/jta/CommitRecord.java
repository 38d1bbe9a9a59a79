package dev.txweave.jta;

import dev.txweave.spi.CommitFailedException;
import jakarta.transaction.SystemException;
import java.util.List;
import javax.transaction.xa.XAException;
import org.jspecify.annotations.Nullable;

/**
 * What is known of a finished commit besides the coordinator's word, which this checks.
 *
 * @param errors what the resources answered
 * @param stage how far the commit got
 * @param trouble what the coordinator noted
 */
record CommitRecord(List<XAException> errors, Stage stage, Trouble trouble) {
    /** For a coordinator whose record cannot be read. */
    static final CommitRecord NONE = new CommitRecord(List.of(), Stage.ONE_PHASE_OR_PREPARE, Trouble.NONE);

    enum Stage {
        ONE_PHASE_OR_PREPARE,
        /** The decision to commit is in the log. */
        SECOND_PHASE
    }

    enum Trouble {
        NONE,
        /** A resource did not confirm its commit, and is left to recovery. */
        UNCONFIRMED,
        /** A resource's outcome is not known. */
        HAZARD,
        MIXED
    }

    boolean isHeuristic() {
        return trouble == Trouble.HAZARD || trouble == Trouble.MIXED;
    }

    /** Returns null if the commit stands. Recovery can finish a second phase, but not a commit in one phase. */
    @Nullable
    CommitFailedException checkSuccess() {
        if (trouble != Trouble.UNCONFIRMED || stage == Stage.SECOND_PHASE) {
            return null;
        }
        Throwable cause = errors.isEmpty()
                ? new SystemException("An XA resource threw an unchecked exception, which is in the coordinator's log")
                : errors.get(0);
        return wasRefused() ? refused() : unconfirmed(cause);
    }

    CommitFailedException checkRollback(String reason, Throwable report) {
        return doubtsRollback() ? unconfirmed(report) : CommitFailedException.rolledBack(reason, report);
    }

    boolean doubtsRollback() {
        return errors.stream()
                .anyMatch(error -> XaErrors.claimsRollbackWithoutProof(error)
                        || (stage == Stage.SECOND_PHASE && XaErrors.isFailureCode(error)));
    }

    /** pgjdbc answers a serialization failure in one phase with XAER_RMFAIL, which Narayana calls a hazard. */
    CommitFailedException checkHeuristic(Throwable report) {
        return wasRefused()
                ? refused()
                : CommitFailedException.outcomeUnknown(
                        "the outcome is heuristic, so some resources may have committed and others not", report);
    }

    boolean wasRefused() {
        return stage == Stage.ONE_PHASE_OR_PREPARE
                && trouble != Trouble.MIXED
                && !errors.isEmpty()
                && errors.stream().allMatch(error -> XaErrors.isRefusal(error) && !XaErrors.isHeuristic(error));
    }

    private CommitFailedException refused() {
        return CommitFailedException.rolledBack("a database refused it", errors.get(0));
    }

    private static CommitFailedException unconfirmed(Throwable cause) {
        return CommitFailedException.outcomeUnknown("a resource did not confirm its commit", cause);
    }
}
