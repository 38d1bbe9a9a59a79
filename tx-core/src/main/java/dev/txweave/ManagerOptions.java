package dev.txweave;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A manager's options, checked and frozen. {@link TransactionManager.Builder} explains each. */
record ManagerOptions(
        @Nullable Duration defaultTimeout,
        RollbackPolicy rollbackPolicy,
        boolean nestedAllowed,
        boolean validateOnJoin,
        boolean failEarlyOnRollbackOnly,
        boolean rollbackOnJoinedFailure,
        Backoff backoff,
        List<TransactionListener> listeners,
        FailedResults failedResults) {

    ManagerOptions {
        if (defaultTimeout != null && (defaultTimeout.isNegative() || defaultTimeout.isZero())) {
            throw new IllegalArgumentException("defaultTimeout is " + defaultTimeout
                    + ", so no transaction could commit. Give a positive duration, or set none for no timeout.");
        }
    }
}
