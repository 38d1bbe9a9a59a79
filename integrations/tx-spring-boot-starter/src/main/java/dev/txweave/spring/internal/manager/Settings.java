package dev.txweave.spring.internal.manager;

import dev.txweave.RollbackPolicy;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.convert.DurationUnit;
import org.springframework.core.env.Environment;

/**
 * The {@code txweave.*} properties, which spring-configuration-metadata.json describes. One that is not set leaves the
 * setting as the replaced manager had it.
 */
public record Settings(
        @DefaultValue("true") boolean enabled,
        @DurationUnit(ChronoUnit.SECONDS) @Nullable Duration defaultTimeout,
        @Nullable Boolean nestedAllowed,
        @Nullable Boolean validateOnJoin,
        @Nullable Boolean failEarlyOnRollbackOnly,
        @Nullable Boolean rollbackOnJoinedFailure,
        @Nullable Boolean enforceReadOnly,
        @DefaultValue("UNCHECKED_AND_SQL") RollbackPolicy rollbackPolicy,
        @DefaultValue RetryBackoff retryBackoff) {

    /** The bounds of the pause before a retry. */
    public record RetryBackoff(
            @DefaultValue("10ms") Duration first,
            @DefaultValue("1s") Duration max) {}

    public static Settings in(Environment environment) {
        return Binder.get(environment).bindOrCreate("txweave", Settings.class);
    }
}
