package dev.txweave.r2dbc;

import dev.txweave.Isolation;
import dev.txweave.TransactionDefinition;
import dev.txweave.jdbc.internal.Verdicts;
import dev.txweave.jdbc.internal.sql.Dialect;
import dev.txweave.jdbc.internal.sql.SqlKind;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.IsolationLevel;
import io.r2dbc.spi.Option;
import io.r2dbc.spi.R2dbcException;
import io.r2dbc.spi.Result;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** A database of which only R2DBC and the standard SQLStates are known. The known ones override what they must. */
class Database {
    final String product;
    final Dialect dialect;

    /** What has become of a transaction. */
    enum State {
        OPEN,
        /** It takes no work until it is rolled back to a savepoint. */
        ABORTED,
        ENDED
    }

    Database(String product, Dialect dialect) {
        this.product = product;
        this.dialect = dialect;
    }

    Publisher<Void> begin(Session session) {
        TransactionDefinition definition = session.transaction.definition;
        return definition.isolation() == Isolation.DEFAULT && !definition.isReadOnly()
                ? session.connection.beginTransaction()
                : session.connection.beginTransaction(
                        new Terms(levelOf(definition.isolation()), definition.isReadOnly()));
    }

    private record Terms(@Nullable IsolationLevel isolation, boolean readOnly)
            implements io.r2dbc.spi.TransactionDefinition {

        @Override
        public <T> @Nullable T getAttribute(Option<T> option) {
            if (option.equals(ISOLATION_LEVEL)) {
                return option.cast(isolation);
            }
            return readOnly && option.equals(READ_ONLY) ? option.cast(true) : null;
        }
    }

    static @Nullable IsolationLevel levelOf(Isolation isolation) {
        return isolation == Isolation.DEFAULT
                ? null
                : IsolationLevel.valueOf(isolation.name().replace('_', ' '));
    }

    /** For a connection that did not come in auto-commit mode, and has just been rolled back. */
    Mono<Void> turnOnAutoCommit(Session session) {
        return Mono.empty();
    }

    /** Some databases take nothing more after any error. A savepoint is the one portable statement to try. */
    Mono<State> stateOf(Connection connection) {
        if (connection.isAutoCommit()) {
            return Mono.just(State.ENDED);
        }
        return abortedIfEcho(Mono.from(connection.createSavepoint("txweave_probe"))
                .then(Mono.defer(() -> Mono.from(connection.releaseSavepoint("txweave_probe")))));
    }

    static Mono<State> abortedIfEcho(Mono<?> probe) {
        return probe.thenReturn(State.OPEN).onErrorReturn(Database::isEcho, State.ABORTED);
    }

    /** Whether a statement that succeeds may still have ended the transaction, and left none open. */
    boolean mayEndTransaction(SqlKind kind) {
        return false;
    }

    /** Whether a statement's stream of results never ends, once the result of one of its bindings has failed. */
    boolean stallsAfterFailedBinding() {
        return false;
    }

    boolean savepointUndoesAnyError() {
        return false;
    }

    boolean definitionsCommit() {
        return dialect == Dialect.ORACLE;
    }

    /** Whether the guard must refuse this, because the database may let it write in a read-only transaction. */
    boolean mustRefuseAsWrite(SqlKind kind) {
        return kind == SqlKind.WRITE || kind.defines();
    }

    Mono<Void> beforeReadOnlyRoutine(Session session) {
        return Mono.empty();
    }

    /** The last step before a read-only transaction commits. */
    Mono<Void> checkNothingWritten(Connection connection) {
        return Mono.empty();
    }

    /** Whether the end of one transaction has begun another. */
    boolean hasChained(Connection connection) {
        return false;
    }

    List<TimeLimits.Setting> timeLimits() {
        return List.of();
    }

    final boolean isLinkFailure(Throwable failure) {
        SQLException error = read(failure);
        return error != null && Verdicts.isLinkFailure(dialect, error);
    }

    final boolean provesRollback(Throwable failure) {
        SQLException error = read(failure);
        return error != null && Verdicts.provesRollback(dialect, error);
    }

    boolean provesNoCommit(Throwable failure) {
        SQLException error = read(failure);
        return error != null && Verdicts.provesNoCommit(dialect, error);
    }

    static boolean isEcho(Throwable failure) {
        SQLException error = read(failure);
        return error != null && Verdicts.isEcho(error);
    }

    /** A driver's error in the form that the shared knowledge of errors takes; null for any other. */
    static @Nullable SQLException read(Throwable failure) {
        return failure instanceof R2dbcException error
                ? new SQLException(null, error.getSqlState(), error.getErrorCode())
                : null;
    }

    static Mono<Void> send(Connection connection, String sql) {
        return Flux.defer(() -> connection.createStatement(sql).execute())
                .concatMap(Result::getRowsUpdated)
                .then();
    }

    /** The last column of the one row that a query gives. */
    static Mono<String> ask(Connection connection, String query) {
        return Flux.defer(() -> connection.createStatement(query).execute())
                .concatMap(result -> result.map((row, metadata) ->
                        String.valueOf(row.get(metadata.getColumnMetadatas().size() - 1))))
                .last();
    }
}
