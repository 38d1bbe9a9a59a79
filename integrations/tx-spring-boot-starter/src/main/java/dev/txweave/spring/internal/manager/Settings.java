package dev.txweave.spring.internal.manager;

import dev.txweave.RollbackPolicy;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.BindHandler;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.context.properties.bind.handler.NoUnboundElementsBindHandler;
import org.springframework.boot.context.properties.source.UnboundElementsSourceFilter;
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
        @DefaultValue("false") boolean refuseWritesOutsideScopes,
        @Nullable Integer maxConnections,
        @DurationUnit(ChronoUnit.SECONDS) @Nullable Duration resolveUnknownCommits,
        @DefaultValue("UNCHECKED_AND_SQL") RollbackPolicy rollbackPolicy,
        @DefaultValue RetryBackoff retryBackoff) {

    public Settings {
        if (defaultTimeout != null && defaultTimeout.compareTo(Duration.ZERO) <= 0) {
            throw new IllegalArgumentException("txweave.default-timeout is " + defaultTimeout
                    + ", so no transaction could commit. Give a positive duration, or leave it out.");
        }
        if (retryBackoff.first().isNegative() || retryBackoff.max().compareTo(retryBackoff.first()) < 0) {
            throw new IllegalArgumentException("txweave.retry-backoff is " + retryBackoff.first() + " to "
                    + retryBackoff.max() + ". Give a first of zero or more, and a max that is not below it.");
        }
    }

    /** The bounds of the pause before a retry. */
    public record RetryBackoff(
            @DefaultValue("10ms") Duration first,
            @DefaultValue("1s") Duration max) {}

    public static Settings in(Environment environment) {
        Binder binder = Binder.get(environment);
        // A mistyped name would leave a guard off in silence. System properties and variables may be meant for others.
        BindHandler names = binder.bind("txweave.enabled", Boolean.class).orElseGet(() -> true)
                ? new NoUnboundElementsBindHandler(BindHandler.DEFAULT, new UnboundElementsSourceFilter())
                : BindHandler.DEFAULT;
        return binder.bindOrCreate("txweave", Bindable.of(Settings.class), names);
    }
}
