package dev.txweave.benchmarks;

import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionFactory;
import io.r2dbc.spi.ConnectionFactoryMetadata;
import io.r2dbc.spi.ConnectionMetadata;
import io.r2dbc.spi.TransactionDefinition;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Mono;

/** An R2DBC pool and driver that answer at once and only count, for one thread. */
public final class IdleConnections implements ConnectionFactory {
    final IdleConnection connection = IdleDatabase.stub(IdleConnection.class);
    private final Mono<Connection> loan = Mono.just(connection);

    IdleConnections() {}

    @Override
    public Publisher<? extends Connection> create() {
        return loan;
    }

    @Override
    public ConnectionFactoryMetadata getMetadata() {
        return () -> "Idle";
    }

    /** The missing methods are generated. */
    public abstract static class IdleConnection implements Connection, ConnectionMetadata {
        long begins;
        long commits;
        long closes;

        /** For the generated subclass. */
        public IdleConnection() {}

        @Override
        public Publisher<Void> beginTransaction() {
            begins++;
            return Mono.empty();
        }

        @Override
        public Publisher<Void> beginTransaction(TransactionDefinition definition) {
            return beginTransaction();
        }

        @Override
        public Publisher<Void> commitTransaction() {
            commits++;
            return Mono.empty();
        }

        @Override
        public Publisher<Void> close() {
            closes++;
            return Mono.empty();
        }

        @Override
        public boolean isAutoCommit() {
            return begins == commits;
        }

        @Override
        public ConnectionMetadata getMetadata() {
            return this;
        }

        @Override
        public String getDatabaseProductName() {
            return "Idle";
        }

        @Override
        public String getDatabaseVersion() {
            return "1";
        }
    }
}
