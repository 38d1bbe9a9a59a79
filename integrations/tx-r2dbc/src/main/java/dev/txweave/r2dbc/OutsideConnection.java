package dev.txweave.r2dbc;

import dev.txweave.internal.callbacks.Phase;
import dev.txweave.jdbc.internal.sql.Dialect;
import dev.txweave.jdbc.internal.sql.SqlKind;
import io.r2dbc.spi.Batch;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionMetadata;
import io.r2dbc.spi.IsolationLevel;
import io.r2dbc.spi.Result;
import io.r2dbc.spi.Statement;
import io.r2dbc.spi.ValidationDepth;
import io.r2dbc.spi.Wrapped;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Flux;

/** A connection that was taken outside any transaction. It is the caller's own, but for the work that would go astray. */
final class OutsideConnection implements Connection, Wrapped<Connection>, Guard {
    private final Engine engine;
    private final @Nullable Scope takenIn;
    private final Connection delegate;

    /** Whether the code runs a transaction of its own on it, in which a write does not commit alone. */
    private volatile boolean byHand;

    OutsideConnection(Engine engine, @Nullable Scope takenIn, Connection delegate) {
        this.engine = engine;
        this.takenIn = takenIn;
        this.delegate = delegate;
    }

    @Override
    public Flux<Result> execute(Publisher<? extends Result> results, Command command) {
        return new Flux<>() {
            @Override
            public void subscribe(CoreSubscriber<? super Result> subscriber) {
                Flux.defer(() -> admit(results, command, JooqSubscribers.scopeOf(engine, subscriber)))
                        .subscribe(subscriber);
            }
        };
    }

    private Flux<Result> admit(Publisher<? extends Result> results, Command command, @Nullable Scope found) {
        if (found != null && found.transaction.physical) {
            return Flux.error(Refusals.takenOutside(found));
        }
        Scope scope = found != null ? found : takenIn;
        boolean inScope = scope != null && scope.transaction.phase != Phase.FINISHED;
        return !inScope && engine.refuseWritesOutsideScopes && commitsAlone(command.texts())
                ? Flux.error(Refusals.writeOutsideScopes())
                : Flux.from(results);
    }

    @Override
    public Connection delegate() {
        return delegate;
    }

    private boolean commitsAlone(List<String> texts) {
        Dialect dialect = engine.databaseOf(delegate).dialect;
        for (String sql : texts) {
            if (dialect.classifyStorage(sql, query -> "") != SqlKind.READ) {
                if (!byHand || delegate.isAutoCommit()) {
                    return true;
                }
            } else if (dialect.classify(sql, query -> "") == SqlKind.CONTROL) {
                byHand = true;
            }
        }
        return false;
    }

    @Override
    public Statement createStatement(String sql) {
        return new GuardedStatement(this, sql);
    }

    @Override
    public Batch createBatch() {
        return new GuardedBatch(this);
    }

    @Override
    public Publisher<Void> beginTransaction() {
        byHand = true;
        return delegate.beginTransaction();
    }

    @Override
    public Publisher<Void> beginTransaction(io.r2dbc.spi.TransactionDefinition definition) {
        byHand = true;
        return delegate.beginTransaction(definition);
    }

    @Override
    public Publisher<Void> setAutoCommit(boolean autoCommit) {
        byHand = true;
        return delegate.setAutoCommit(autoCommit);
    }

    @Override
    public Publisher<Void> close() {
        return delegate.close();
    }

    @Override
    public Publisher<Void> commitTransaction() {
        return delegate.commitTransaction();
    }

    @Override
    public Publisher<Void> rollbackTransaction() {
        return delegate.rollbackTransaction();
    }

    @Override
    public Publisher<Void> createSavepoint(String name) {
        return delegate.createSavepoint(name);
    }

    @Override
    public Publisher<Void> releaseSavepoint(String name) {
        return delegate.releaseSavepoint(name);
    }

    @Override
    public Publisher<Void> rollbackTransactionToSavepoint(String name) {
        return delegate.rollbackTransactionToSavepoint(name);
    }

    @Override
    public boolean isAutoCommit() {
        return delegate.isAutoCommit();
    }

    @Override
    public ConnectionMetadata getMetadata() {
        return delegate.getMetadata();
    }

    @Override
    public IsolationLevel getTransactionIsolationLevel() {
        return delegate.getTransactionIsolationLevel();
    }

    @Override
    public Publisher<Void> setLockWaitTimeout(Duration timeout) {
        return delegate.setLockWaitTimeout(timeout);
    }

    @Override
    public Publisher<Void> setStatementTimeout(Duration timeout) {
        return delegate.setStatementTimeout(timeout);
    }

    @Override
    public Publisher<Void> setTransactionIsolationLevel(IsolationLevel level) {
        return delegate.setTransactionIsolationLevel(level);
    }

    @Override
    public Publisher<Boolean> validate(ValidationDepth depth) {
        return delegate.validate(depth);
    }

    @Override
    public Connection unwrap() {
        return delegate;
    }
}
