package dev.txweave.r2dbc;

import dev.txweave.ReactiveTransactionManager;
import dev.txweave.RollbackPolicy;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionManager;
import io.r2dbc.spi.ConnectionFactory;
import java.time.Duration;
import java.util.Objects;
import java.util.function.Function;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Runs reactive transactions on one R2DBC pool. It is thread-safe, and each of its transactions belongs to the
 * subscription that began it.
 *
 * <pre>{@code
 * R2dbcTransactionManager manager = R2dbcTransactionManager.create(pool);
 * Transactions.register(manager);
 * DatabaseClient client = DatabaseClient.create(manager.connectionFactory());
 * }</pre>
 *
 * <p>A scope that may write emits nothing until it has ended, so a value from the scope that began a transaction means
 * that it is committed. A read-only scope streams. Cancelling rolls back, unless the body has completed already.
 */
public final class R2dbcTransactionManager extends ReactiveTransactionManager {
    private final Engine engine;
    private final ConnectionFactory connections;

    private R2dbcTransactionManager(Engine engine, Builder options) {
        super(engine, options);
        this.engine = engine;
        connections = new ScopedConnectionFactory(engine);
    }

    /**
     * Makes a manager with the default options. It does no I/O.
     *
     * @param pool where connections come from
     * @return the manager
     */
    public static R2dbcTransactionManager create(ConnectionFactory pool) {
        return builder(pool).build();
    }

    /**
     * Starts a manager with options.
     *
     * @param pool where connections come from
     * @return the builder
     * @throws IllegalArgumentException if that is another manager's connection factory
     */
    public static Builder builder(ConnectionFactory pool) {
        return new Builder(pool);
    }

    /**
     * {@return the factory for all SQL} It gives the connection of the subscriber's transaction, or else one of the
     * pool's.
     */
    public ConnectionFactory connectionFactory() {
        return connections;
    }

    /**
     * Makes a {@code Mono} that runs work in a scope, anew for each subscriber, as an annotated method would. Every
     * error rolls back, unless the definition's rules say otherwise.
     *
     * @param <T> the value
     * @param definition the scope's settings
     * @param work called inside the scope, once for each attempt
     * @return the work's value, once the scope has ended
     */
    public <T> Mono<T> mono(
            TransactionDefinition definition,
            Function<? super ReactiveTransactionStatus, ? extends Mono<? extends T>> work) {
        return Work.<T>of(engine, definition, work).asMono();
    }

    /**
     * Makes a {@code Flux} that runs work in a scope, as {@link #mono} does.
     *
     * @param <T> the values
     * @param definition the scope's settings
     * @param work called inside the scope, once for each attempt
     * @return the work's values: once the scope has ended, or as they come if it is read-only or has no transaction
     */
    public <T> Flux<T> flux(
            TransactionDefinition definition,
            Function<? super ReactiveTransactionStatus, ? extends Publisher<? extends T>> work) {
        return Work.<T>of(engine, definition, work).asFlux();
    }

    /** {@return this manager's innermost scope around the subscriber; empty if there is none} */
    public Mono<ReactiveTransactionStatus> currentStatus() {
        return Mono.deferContextual(context -> Mono.justOrEmpty(Scope.innermostOf(engine, context)));
    }

    /**
     * The options of a reactive manager. Here {@code rollbackPolicy} is {@link RollbackPolicy#ALL_EXCEPTIONS} by
     * default, because no {@code throws} clause makes a checked error signal deliberate. Not thread-safe.
     */
    public static final class Builder extends TransactionManager.Builder<Builder> {
        private final ConnectionFactory pool;
        private boolean refuseWritesOutsideScopes = true;
        private int maxBufferedValues = 100_000;
        private Duration maxWait = Duration.ofSeconds(30);

        private Builder(ConnectionFactory pool) {
            this.pool = Objects.requireNonNull(pool, "pool");
            if (pool instanceof ScopedConnectionFactory) {
                throw new IllegalArgumentException(
                        "That is the connectionFactory() of another manager. Use that manager, or give the pool itself.");
            }
            rollbackPolicy(RollbackPolicy.ALL_EXCEPTIONS);
        }

        @Override
        protected Builder self() {
            return this;
        }

        /**
         * Sets whether a write through the connection factory is refused when its subscriber is in no scope. That is how
         * a lost context or a method that is not woven shows.
         *
         * @param refuse true by default; if false, such a write commits on its own
         * @return this builder
         */
        public Builder refuseWritesOutsideScopes(boolean refuse) {
            refuseWritesOutsideScopes = refuse;
            return this;
        }

        /**
         * Sets how many values a scope that may write holds back until it has ended. One more fails it.
         *
         * @param values positive; 100,000 by default
         * @return this builder
         */
        public Builder maxBufferedValues(int values) {
            if (values < 1) {
                throw new IllegalArgumentException(
                        "maxBufferedValues is " + values + ", so no scope could emit. Give a positive number.");
            }
            maxBufferedValues = values;
            return this;
        }

        /**
         * Bounds each wait of the manager's own: for a connection, for the answer to a begin, commit, rollback or
         * savepoint, for a NESTED scope that keeps other work waiting, and for a statement that outlasts its scope.
         *
         * @param wait positive; 30 s by default
         * @return this builder
         */
        public Builder maxWait(Duration wait) {
            if (wait.isNegative() || wait.isZero()) {
                throw new IllegalArgumentException(
                        "maxWait is " + wait + ", so no transaction could begin. Give a positive duration.");
            }
            maxWait = wait;
            return this;
        }

        /**
         * {@return the manager}
         *
         * @throws IllegalArgumentException if an option is invalid
         */
        public R2dbcTransactionManager build() {
            return new R2dbcTransactionManager(
                    new Engine(pool, refuseWritesOutsideScopes, maxBufferedValues, maxWait), this);
        }
    }
}
