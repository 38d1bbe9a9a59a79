package dev.txweave.r2dbc;

import io.r2dbc.spi.Connection;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.LongFunction;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Has the database itself stop a statement at the deadline, since cancelling a subscription does not. A limit is only
 * ever made tighter than the session's own.
 */
final class TimeLimits {
    /** Lets the engine's timer be first. */
    private static final long MARGIN_MILLIS = 50;

    /** How long a limit is good for, and so by how much a statement can overrun. Each renewal is a round trip. */
    private static final long FRESH_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    /**
     * One setting of a database.
     *
     * @param read gives its value in milliseconds, 0 for none
     * @param sql the statement that sets it to so many milliseconds
     * @param outlastsTransaction whether it has to be put back
     */
    record Setting(Function<Connection, Mono<Long>> read, LongFunction<String> sql, boolean outlastsTransaction) {}

    private final Session session;
    private final Map<Setting, Long> originals = new HashMap<>();
    private boolean isSet;
    private long setAtNanos;

    TimeLimits(Session session) {
        this.session = session;
    }

    void mayBeUndone() {
        isSet = false;
    }

    Mono<Void> tighten() {
        if (isSet && System.nanoTime() - setAtNanos < FRESH_NANOS) {
            return Mono.empty();
        }
        isSet = true;
        setAtNanos = System.nanoTime();
        return Flux.fromIterable(session.database.timeLimits())
                .concatMap(setting -> original(setting).flatMap(original -> set(setting, original)))
                .then();
    }

    private Mono<Long> original(Setting setting) {
        Long known = originals.get(setting);
        return known != null
                ? Mono.just(known)
                : setting.read.apply(session.connection).doOnNext(original -> {
                    originals.put(setting, original);
                    if (setting.outlastsTransaction) {
                        session.onRelease(connection -> Database.send(connection, setting.sql.apply(original)));
                    }
                });
    }

    private Mono<Void> set(Setting setting, long original) {
        long millis = Math.max(0, TimeUnit.NANOSECONDS.toMillis(session.transaction.remainingNanos())) + MARGIN_MILLIS;
        return (original > 0 && original <= millis) || millis > Integer.MAX_VALUE
                ? Mono.empty()
                : Database.send(session.connection, setting.sql.apply(millis));
    }
}
