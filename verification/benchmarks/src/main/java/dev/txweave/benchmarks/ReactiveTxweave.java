package dev.txweave.benchmarks;

import dev.txweave.Registration;
import dev.txweave.Transactional;
import dev.txweave.Transactions;
import dev.txweave.r2dbc.R2dbcTransactionManager;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionFactory;
import java.util.function.Function;
import reactor.core.publisher.Mono;

/** Woven txweave, with a default reactive manager. */
final class ReactiveTxweave implements ReactiveContender {
    private final ConnectionFactory connections;
    private final Registration registration;

    ReactiveTxweave(ConnectionFactory pool) {
        R2dbcTransactionManager manager = R2dbcTransactionManager.create(pool);
        registration = Transactions.register(manager);
        connections = manager.connectionFactory();
    }

    @Override
    @Transactional
    public Mono<Long> transact(Function<Connection, Mono<Long>> work) {
        return Mono.<Connection>from(connections.create()).flatMap(work);
    }

    @Override
    @Transactional
    public Mono<Long> around(Mono<Long> stream) {
        return stream;
    }

    @Override
    public void close() {
        registration.close();
    }
}
