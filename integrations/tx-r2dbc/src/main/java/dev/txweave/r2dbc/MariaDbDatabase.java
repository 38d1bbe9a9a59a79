package dev.txweave.r2dbc;

import dev.txweave.jdbc.internal.sql.Dialect;
import dev.txweave.jdbc.internal.sql.SqlKind;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.R2dbcException;
import java.math.BigDecimal;
import java.util.List;
import reactor.core.publisher.Mono;

/**
 * MariaDB and MySQL. An error, DDL or a routine may have ended the whole transaction, and each later statement then
 * commits alone. So after any of them the server is asked.
 */
final class MariaDbDatabase extends Database {
    private static final int NO_SUCH_SAVEPOINT = 1305;

    private static final List<TimeLimits.Setting> MARIADB_LIMITS = List.of(new TimeLimits.Setting(
            connection -> ask(connection, "SELECT @@max_statement_time LIMIT 1")
                    .map(seconds -> (long) Math.ceil(Double.parseDouble(seconds) * 1000)),
            millis -> "SET max_statement_time = " + BigDecimal.valueOf(millis, 3),
            true));

    /** It bounds queries alone. */
    private static final List<TimeLimits.Setting> MYSQL_LIMITS = List.of(new TimeLimits.Setting(
            connection -> ask(connection, "SELECT @@max_execution_time LIMIT 1").map(Long::valueOf),
            millis -> "SET max_execution_time = " + millis,
            true));

    MariaDbDatabase(String product, Dialect dialect) {
        super(product, dialect);
    }

    /** With it off, a transaction that has ended is followed by another, and cannot be told from that. */
    @Override
    Mono<Void> turnOnAutoCommit(Session session) {
        if (session.connection.isAutoCommit()) {
            return Mono.empty();
        }
        session.onRelease(connection -> send(connection, "SET autocommit = 0"));
        return send(session.connection, "SET autocommit = 1");
    }

    /** MySQL has no variable to ask. There a savepoint outlives its statement only inside a transaction. */
    @Override
    Mono<State> stateOf(Connection connection) {
        if (dialect == Dialect.MARIADB) {
            return ask(connection, "SELECT @@in_transaction LIMIT 1")
                    .map(answer -> answer.equals("0") ? State.ENDED : State.OPEN);
        }
        return mark(connection).then(stateByMark(connection));
    }

    /** Drivers go on with a batch after an error, and if that has ended the transaction the rest would commit alone. */
    Mono<Void> turnOffAutoCommit(Session session) {
        session.onRelease(connection -> send(connection, "SET autocommit = 1"));
        return send(session.connection, "SET autocommit = 0");
    }

    Mono<Void> mark(Connection connection) {
        return send(connection, "SAVEPOINT txweave_probe");
    }

    /** The mark is gone if its transaction is, also when another has begun since. */
    Mono<State> stateByMark(Connection connection) {
        return send(connection, "RELEASE SAVEPOINT txweave_probe")
                .thenReturn(State.OPEN)
                .onErrorReturn(
                        failure -> failure instanceof R2dbcException error && error.getErrorCode() == NO_SUCH_SAVEPOINT,
                        State.ENDED);
    }

    @Override
    boolean mayEndTransaction(SqlKind kind) {
        return kind == SqlKind.DEFINITION || kind == SqlKind.OTHER;
    }

    @Override
    boolean definitionsCommit() {
        return true;
    }

    @Override
    boolean mustRefuseAsWrite(SqlKind kind) {
        return kind.defines();
    }

    /** DDL or a commit in a routine would end the read-only transaction, and the rest of it could then write. */
    @Override
    Mono<Void> beforeReadOnlyRoutine(Session session) {
        return ask(
                        session.connection,
                        "SHOW VARIABLES WHERE variable_name IN ('tx_read_only', 'transaction_read_only')")
                .filter(readOnly -> readOnly.equals("OFF"))
                .flatMap(off -> {
                    session.onRelease(connection -> send(connection, "SET SESSION TRANSACTION READ WRITE"));
                    return send(session.connection, "SET SESSION TRANSACTION READ ONLY");
                });
    }

    /** {@code completion_type} can ask for that. */
    @Override
    boolean hasChained(Connection connection) {
        return !connection.isAutoCommit();
    }

    @Override
    List<TimeLimits.Setting> timeLimits() {
        return dialect == Dialect.MARIADB ? MARIADB_LIMITS : MYSQL_LIMITS;
    }
}
