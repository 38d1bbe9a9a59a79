package dev.txweave.r2dbc;

import dev.txweave.AfterCommitException;
import dev.txweave.internal.rules.Failures;
import org.jspecify.annotations.Nullable;

/** How a scope's body ended, and what then kept the scope from ending as it asked. */
final class Ending {
    /** The error that the body signalled. */
    final @Nullable Throwable thrown;

    /** Why the body failed: its error, or the one that a value carries. */
    final @Nullable Throwable failure;

    final boolean rollbackWanted;

    @Nullable
    Throwable problem;

    Ending(@Nullable Throwable thrown, @Nullable Throwable failure, boolean rollbackWanted) {
        this.thrown = thrown;
        this.failure = failure;
        this.rollbackWanted = rollbackWanted;
    }

    boolean rollsBack() {
        return rollbackWanted || problem != null;
    }

    @Nullable
    Throwable why() {
        return problem != null ? problem : failure;
    }

    void add(@Nullable Throwable later) {
        problem = Failures.first(problem, later);
    }

    /** A value would be taken for work that is kept. */
    boolean losesValues() {
        return rollbackWanted || (problem != null && !(problem instanceof AfterCommitException));
    }

    /** The error for the subscriber, if any. */
    @Nullable
    Throwable signal() {
        Throwable reported = problem == null ? null : Failures.inPlaceOfThrown(problem, thrown, rollbackWanted);
        return reported != null ? reported : thrown;
    }
}
