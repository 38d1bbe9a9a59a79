package dev.txweave.r2dbc;

import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionFactory;
import io.r2dbc.spi.ConnectionFactoryMetadata;
import java.util.concurrent.atomic.AtomicBoolean;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Mono;
import reactor.util.context.Context;

/** Gives each subscriber the connection of its transaction, or else one of the pool's. */
final class ScopedConnectionFactory implements ConnectionFactory {
    private final Engine engine;
    private final AtomicBoolean warnedOfJooq = new AtomicBoolean();

    private final Mono<Connection> connection = new Mono<>() {
        @Override
        public void subscribe(CoreSubscriber<? super Connection> subscriber) {
            Context context = contextOf(subscriber);
            Scope scope = Scope.innermostOf(engine, context);
            if (scope != null && scope.transaction.physical) {
                Opening.connect(scope, subscriber, context);
            } else {
                Mono.<Connection>defer(() -> Mono.from(engine.pool.create()))
                        .map(borrowed -> new OutsideConnection(engine, scope, borrowed))
                        .subscribe(new OutsideLoan(subscriber, context));
            }
        }
    };

    ScopedConnectionFactory(Engine engine) {
        this.engine = engine;
    }

    /** If jOOQ hides it, its reads cannot be refused: they may really be outside any transaction. */
    private Context contextOf(CoreSubscriber<?> subscriber) {
        Context found = JooqSubscribers.contextOf(subscriber);
        if (found != null) {
            return found;
        }
        if (warnedOfJooq.compareAndSet(false, true)) {
            Engine.LOG.warn("jOOQ asked for a connection, and its subscriber could not be found, so its queries run"
                    + " outside any transaction. On the module path, add --add-opens org.jooq/org.jooq.impl=dev.txweave.r2dbc."
                    + " Otherwise give jOOQ a connection from the factory.");
        }
        return subscriber.currentContext();
    }

    @Override
    public Mono<Connection> create() {
        return connection;
    }

    @Override
    public ConnectionFactoryMetadata getMetadata() {
        return engine.pool.getMetadata();
    }

    @Override
    public String toString() {
        return "txweave over " + engine.pool;
    }
}
