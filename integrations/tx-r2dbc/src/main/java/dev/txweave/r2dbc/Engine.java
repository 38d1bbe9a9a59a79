package dev.txweave.r2dbc;

import dev.txweave.RollbackPolicy;
import dev.txweave.TransactionDefinition;
import dev.txweave.internal.hosting.ReactiveEngine;
import dev.txweave.internal.observing.Observers;
import dev.txweave.internal.rules.ManagerOptions;
import dev.txweave.internal.rules.MethodRules;
import dev.txweave.internal.rules.RollbackRules;
import dev.txweave.jdbc.internal.Verdicts;
import dev.txweave.jdbc.internal.sql.Dialect;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionFactory;
import io.r2dbc.spi.ConnectionMetadata;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** One manager, as the engine sees it. Its identity tells its scopes from those of other managers. */
@SuppressWarnings("NullAway.Init") // The manager's constructor calls configure.
final class Engine implements ReactiveEngine {
    static final Logger LOG = LoggerFactory.getLogger("dev.txweave");

    final ConnectionFactory pool;
    final boolean refuseWritesOutsideScopes;
    final int maxBufferedValues;
    final long maxWaitNanos;

    ManagerOptions options;
    Observers observers;
    private Function<TransactionDefinition, RollbackRules> rulesOf;
    private volatile @Nullable Database database;

    Engine(ConnectionFactory pool, boolean refuseWritesOutsideScopes, int maxBufferedValues, Duration maxWait) {
        this.pool = pool;
        this.refuseWritesOutsideScopes = refuseWritesOutsideScopes;
        this.maxBufferedValues = maxBufferedValues;
        maxWaitNanos = TimeUnit.NANOSECONDS.convert(maxWait);
    }

    @Override
    public void configure(
            ManagerOptions options, Observers observers, Function<TransactionDefinition, RollbackRules> rulesOf) {
        this.options = options;
        this.observers = observers;
        this.rulesOf = rulesOf;
    }

    @Override
    public @Nullable Object defer(
            TransactionDefinition definition, MethodRules rules, Class<?> resultType, Callable<?> body) {
        Work<Object> work = new Work<>(this, definition, rules, body, null);
        if (resultType == Mono.class) {
            return work.asMono();
        }
        return resultType == Flux.class || resultType == Publisher.class ? work.asFlux() : null;
    }

    /** Another annotation's own rule would let a checked signal, such as that of a timeout, commit half the work. */
    boolean rollsBackOn(Throwable failure, TransactionDefinition definition, @Nullable MethodRules rules) {
        RollbackPolicy policy = options.rollbackPolicy();
        return (rules != null && rules.rollsBackOn(failure, policy))
                || new MethodRules(rulesOf.apply(definition), null, null).rollsBackOn(failure, policy);
    }

    /** A factory that routes can lead to several products, so each connection is asked. */
    Database databaseOf(Connection connection) {
        ConnectionMetadata metadata = connection.getMetadata();
        String product = metadata.getDatabaseProductName();
        Database known = database;
        if (known == null || !known.product.equals(product)) {
            known = named(product, metadata.getDatabaseVersion());
            database = known;
        }
        return known;
    }

    private Database named(String product, String version) {
        Dialect dialect = Dialect.named(product);
        // r2dbc-mysql gives the server's version comment for the product, such as "Debian 12".
        if (dialect == Dialect.STANDARD && pool.getMetadata().getName().contains("MySQL")) {
            dialect = version.contains("MariaDB") ? Dialect.MARIADB : Dialect.MYSQL;
        }
        return switch (dialect) {
            case POSTGRESQL -> new PostgresDatabase(product);
            case MARIADB, MYSQL -> new MariaDbDatabase(product, dialect);
            case H2 -> new H2Database(product);
            default -> new Database(product, dialect);
        };
    }

    /** Asked about each link of a chain of causes. */
    boolean isConflict(Throwable failure) {
        Database known = database;
        SQLException error = Database.read(failure);
        return error != null && Verdicts.isConflict(known == null ? Dialect.STANDARD : known.dialect, error);
    }

    String maxWait() {
        return "maxWait (" + TimeUnit.NANOSECONDS.toMillis(maxWaitNanos) + " ms)";
    }
}
