package dev.txweave.internal.rules;

import dev.txweave.RollbackPolicy;
import dev.txweave.TransactionDefinition;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A manager's options, checked and frozen. {@code TransactionManager.Builder} explains each. */
public record ManagerOptions(
        @Nullable Duration defaultTimeout,
        RollbackPolicy rollbackPolicy,
        boolean nestedAllowed,
        boolean validateOnJoin,
        boolean failEarlyOnRollbackOnly,
        boolean rollbackOnJoinedFailure,
        Backoff backoff,
        FailedResults failedResults) {

    public ManagerOptions {
        if (defaultTimeout != null && (defaultTimeout.isNegative() || defaultTimeout.isZero())) {
            throw new IllegalArgumentException("defaultTimeout is " + defaultTimeout
                    + ", so no transaction could commit. Give a positive duration, or set none for no timeout.");
        }
    }

    /** Starts the clock of a transaction that is about to begin. Returns null if it has no timeout. */
    public @Nullable Deadline startDeadline(TransactionDefinition definition) {
        Duration timeout = definition.timeout().orElse(defaultTimeout);
        return timeout == null ? null : new Deadline(timeout);
    }
}
