package dev.txweave.r2dbc;

import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionFactory;
import io.r2dbc.spi.ConnectionFactoryMetadata;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Mono;

/** Gives each subscriber the connection of its transaction, or else one of the pool's. */
final class ScopedConnectionFactory implements ConnectionFactory {
    private final Engine engine;

    private final Mono<Connection> connection = new Mono<>() {
        @Override
        public void subscribe(CoreSubscriber<? super Connection> subscriber) {
            Scope scope = Scope.innermostOf(engine, subscriber.currentContext());
            if (scope != null && scope.transaction.physical) {
                Opening.connect(scope, subscriber);
            } else {
                Mono.<Connection>defer(() -> Mono.from(engine.pool.create()))
                        .map(borrowed -> new OutsideConnection(engine, scope, borrowed))
                        .subscribe(subscriber);
            }
        }
    };

    ScopedConnectionFactory(Engine engine) {
        this.engine = engine;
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
