package dev.txweave.r2dbc;

import io.r2dbc.spi.Batch;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionMetadata;
import io.r2dbc.spi.IsolationLevel;
import io.r2dbc.spi.Result;
import io.r2dbc.spi.Statement;
import io.r2dbc.spi.ValidationDepth;
import io.r2dbc.spi.Wrapped;
import java.time.Duration;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Operators;

/** A handle on a transaction's connection. Its statements queue for their turn, and it cannot end the transaction. */
final class TransactionConnection implements Connection, Wrapped<Connection>, Guard {
    private final Scope takenIn;
    private final Session session;

    TransactionConnection(Scope takenIn, Session session) {
        this.takenIn = takenIn;
        this.session = session;
    }

    @Override
    public Flux<Result> execute(Publisher<? extends Result> results, Command command) {
        return new Flux<>() {
            @Override
            public void subscribe(CoreSubscriber<? super Result> subscriber) {
                // A library that drops the context still works in the scope that took the connection.
                Scope found = JooqSubscribers.scopeOf(session.transaction.engine, subscriber);
                Scope scope = found != null ? found : takenIn;
                if (scope.transaction != session.transaction) {
                    Operators.error(subscriber, Refusals.otherTransaction(takenIn, scope));
                } else {
                    Sql sql = new Sql(command, session.database.dialect);
                    new Execution(subscriber, scope, session, results, sql).queue();
                }
            }
        };
    }

    /** By now the connection may be another borrower's. */
    @Override
    public Connection delegate() {
        if (session.transaction.phase.hasEnded()) {
            throw Refusals.outlived("A call to a connection", session.transaction);
        }
        return session.connection;
    }

    @Override
    public Statement createStatement(String sql) {
        return new GuardedStatement(this, sql);
    }

    @Override
    public Batch createBatch() {
        return new GuardedBatch(this);
    }

    /** The connection goes back to its pool when the transaction ends. */
    @Override
    public Mono<Void> close() {
        return Mono.empty();
    }

    @Override
    public Mono<Void> beginTransaction() {
        return refuse("beginTransaction()");
    }

    @Override
    public Mono<Void> beginTransaction(io.r2dbc.spi.TransactionDefinition definition) {
        return beginTransaction();
    }

    @Override
    public Mono<Void> commitTransaction() {
        return refuse("commitTransaction()");
    }

    @Override
    public Mono<Void> rollbackTransaction() {
        return Mono.error(() -> Refusals.rollbackAndDoom("rollbackTransaction()", takenIn));
    }

    @Override
    public Mono<Void> createSavepoint(String name) {
        return refuse("createSavepoint()");
    }

    @Override
    public Mono<Void> releaseSavepoint(String name) {
        return refuse("releaseSavepoint()");
    }

    @Override
    public Mono<Void> rollbackTransactionToSavepoint(String name) {
        return Mono.error(() -> Refusals.rollbackAndDoom("rollbackTransactionToSavepoint()", takenIn));
    }

    @Override
    public Mono<Void> setAutoCommit(boolean autoCommit) {
        return autoCommit ? refuse("setAutoCommit(true)") : Mono.empty();
    }

    @Override
    public Mono<Void> setTransactionIsolationLevel(IsolationLevel level) {
        return Mono.defer(() ->
                level.equals(getTransactionIsolationLevel()) ? Mono.empty() : refuse("setTransactionIsolationLevel()"));
    }

    private Mono<Void> refuse(String what) {
        return Mono.error(() -> Refusals.control(what, takenIn));
    }

    @Override
    public Mono<Void> setLockWaitTimeout(Duration timeout) {
        return inTurn(connection -> connection.setLockWaitTimeout(timeout));
    }

    @Override
    public Mono<Void> setStatementTimeout(Duration timeout) {
        return inTurn(connection -> connection.setStatementTimeout(timeout));
    }

    private Mono<Void> inTurn(Function<Connection, Publisher<Void>> operation) {
        Flux<Result> none =
                Flux.defer(() -> operation.apply(session.connection)).thenMany(Flux.empty());
        return execute(none, Command.NONE).then();
    }

    @Override
    public boolean isAutoCommit() {
        return false;
    }

    @Override
    public ConnectionMetadata getMetadata() {
        return delegate().getMetadata();
    }

    @Override
    public IsolationLevel getTransactionIsolationLevel() {
        IsolationLevel asked = Database.levelOf(takenIn.isolation());
        return asked != null ? asked : delegate().getTransactionIsolationLevel();
    }

    /** It does not ask the driver, whose query would jump the queue and keep its error to itself. */
    @Override
    public Mono<Boolean> validate(ValidationDepth depth) {
        return Mono.fromSupplier(() -> takenIn.isActive() && session.transaction.lost() == null);
    }

    /** For the driver's own API, such as COPY. What is done there takes no turn, and counts as a write of this scope. */
    @Override
    public Connection unwrap() {
        synchronized (session.transaction) {
            Scope ended = takenIn.findEnded();
            if (ended != null) {
                throw Refusals.outlived("A call to a connection", ended);
            }
            takenIn.noteWrite();
        }
        session.lend();
        return session.connection;
    }

    /** Libraries ask for other things in passing, such as the driver's scheduler. */
    @Override
    public <E> @Nullable E unwrap(Class<E> type) {
        if (type.isInstance(this)) {
            return type.cast(this);
        }
        Object found = Connection.class.isAssignableFrom(type) ? unwrap() : delegate();
        while (!type.isInstance(found) && found instanceof Wrapped<?> wrapper) {
            E offered = wrapper.unwrap(type);
            found = offered != null ? offered : wrapper.unwrap();
        }
        return type.isInstance(found) ? type.cast(found) : null;
    }
}
