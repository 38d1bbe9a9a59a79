package dev.txweave.r2dbc;

import dev.txweave.jdbc.internal.sql.Dialect;
import dev.txweave.jdbc.internal.sql.SqlKind;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.R2dbcRollbackException;
import java.util.List;
import java.util.Map;
import reactor.core.publisher.Mono;

/** PostgreSQL. Any server error aborts the transaction until it is rolled back to a savepoint. */
final class PostgresDatabase extends Database {
    private static final Map<String, Long> MILLIS_IN =
            Map.of("", 1L, "ms", 1L, "s", 1_000L, "min", 60_000L, "h", 3_600_000L, "d", 86_400_000L);

    /** By SHOW, which takes no snapshot, and LOCAL, since a pooler shares the session out between transactions. */
    private static final List<TimeLimits.Setting> LIMITS = List.of(new TimeLimits.Setting(
            connection -> ask(connection, "SHOW statement_timeout").map(PostgresDatabase::millisIn),
            millis -> "SET LOCAL statement_timeout = " + millis,
            false));

    PostgresDatabase(String product) {
        super(product, Dialect.POSTGRESQL);
    }

    private static long millisIn(String shown) {
        return Long.parseLong(shown.replaceAll("\\D", "")) * MILLIS_IN.getOrDefault(shown.replaceAll("\\d", ""), 1L);
    }

    /** The driver skips a savepoint in an aborted transaction, and reports success. */
    @Override
    Mono<State> stateOf(Connection connection) {
        return abortedIfEcho(send(connection, "SHOW transaction_read_only"))
                .map(state -> connection.isAutoCommit() ? State.ENDED : state);
    }

    /** The driver sends a binding when the result before it is read to its end, which one that fails never is. */
    @Override
    boolean stallsAfterFailedBinding() {
        return true;
    }

    @Override
    boolean savepointUndoesAnyError() {
        return true;
    }

    @Override
    boolean mustRefuseAsWrite(SqlKind kind) {
        return false;
    }

    /** The driver's own error has no state, when the server has answered a COMMIT with "ROLLBACK". */
    @Override
    boolean provesNoCommit(Throwable failure) {
        return super.provesNoCommit(failure)
                || (failure instanceof R2dbcRollbackException
                        && String.valueOf(failure.getMessage()).startsWith("The database returned ROLLBACK"));
    }

    @Override
    List<TimeLimits.Setting> timeLimits() {
        return LIMITS;
    }
}
