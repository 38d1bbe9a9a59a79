package dev.txweave.r2dbc;

import dev.txweave.jdbc.internal.sql.Dialect;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.IsolationLevel;
import io.r2dbc.spi.R2dbcPermissionDeniedException;
import java.util.List;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Mono;

/** H2. A deadlock or conflict rolls back the whole transaction; any other error undoes only its statement. */
final class H2Database extends Database {
    private static final String SET_ISOLATION = "SET SESSION CHARACTERISTICS AS TRANSACTION ISOLATION LEVEL ";

    /** A wait for a lock ignores the query timeout. The columns have other names under OLD_INFORMATION_SCHEMA. */
    private static final List<TimeLimits.Setting> LIMITS = List.of(
            new TimeLimits.Setting(
                    connection -> ask(
                                    connection,
                                    "SELECT V FROM INFORMATION_SCHEMA.SETTINGS S(N, V) WHERE N = 'QUERY_TIMEOUT'")
                            .map(Long::valueOf),
                    millis -> "SET QUERY_TIMEOUT " + millis,
                    true),
            new TimeLimits.Setting(
                    connection -> ask(connection, "SELECT LOCK_TIMEOUT()").map(Long::valueOf),
                    millis -> "SET LOCK_TIMEOUT " + millis,
                    true));

    H2Database(String product) {
        super(product, Dialect.H2);
    }

    /** Given an isolation level, the driver would change the lock mode of the whole database instead, and for good. */
    @Override
    Publisher<Void> begin(Session session) {
        Connection connection = session.connection;
        IsolationLevel level = levelOf(session.transaction.definition.isolation());
        if (level == null) {
            return connection.beginTransaction();
        }
        return ask(
                        connection,
                        "SELECT ISOLATION_LEVEL FROM INFORMATION_SCHEMA.SESSIONS WHERE SESSION_ID = SESSION_ID()")
                .flatMap(before -> {
                    session.onRelease(own -> send(own, SET_ISOLATION + before));
                    return send(connection, SET_ISOLATION + level.asSql());
                })
                .then(Mono.defer(() -> Mono.from(connection.beginTransaction())));
    }

    @Override
    Mono<State> stateOf(Connection connection) {
        return Mono.just(connection.isAutoCommit() ? State.ENDED : State.OPEN);
    }

    @Override
    boolean definitionsCommit() {
        return true;
    }

    /** H2 has no read-only transactions. The guard refuses plain writes, and this finds those hidden in queries. */
    @Override
    Mono<Void> checkNothingWritten(Connection connection) {
        return ask(connection, "SELECT CASE WHEN TRANSACTION_ID() IS NULL THEN 0 ELSE 1 END")
                .filter(written -> !written.equals("0"))
                .flatMap(written -> Mono.error(new R2dbcPermissionDeniedException(
                        "The transaction is read-only, but it changed or locked rows", Refusals.READ_ONLY)));
    }

    @Override
    List<TimeLimits.Setting> timeLimits() {
        return LIMITS;
    }
}
