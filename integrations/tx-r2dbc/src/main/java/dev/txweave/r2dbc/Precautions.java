package dev.txweave.r2dbc;

import dev.txweave.jdbc.internal.sql.SqlKind;
import reactor.core.publisher.Mono;

/** What a session sends ahead of the statements that call for it. Most transactions need none. */
final class Precautions {
    private final Session session;
    private final TimeLimits limits;
    private boolean sessionIsReadOnly;
    private boolean autoCommitIsOff;

    /** Whether a savepoint stands just before the latest statement, to show whether the transaction outlived that. */
    private boolean marked;

    Precautions(Session session) {
        this.session = session;
        limits = new TimeLimits(session);
    }

    static boolean areCalledFor(Transaction transaction, Sql sql) {
        return transaction.deadline != null || sql.kind() == SqlKind.OTHER || sql.command.several();
    }

    Mono<Void> before(Sql sql) {
        marked = false;
        return keepReadOnly(sql)
                .then(Mono.defer(() -> session.transaction.deadline == null ? Mono.empty() : limits.tighten()))
                .then(Mono.defer(() -> keepTogether(sql)));
    }

    private Mono<Void> keepReadOnly(Sql sql) {
        if (sql.kind() != SqlKind.OTHER || sessionIsReadOnly || !session.transaction.definition.isReadOnly()) {
            return Mono.empty();
        }
        sessionIsReadOnly = true;
        return session.database.beforeReadOnlyRoutine(session);
    }

    private Mono<Void> keepTogether(Sql sql) {
        if (!sql.command.several() || !(session.database instanceof MariaDbDatabase mariaDb)) {
            return Mono.empty();
        }
        Mono<Void> first = autoCommitIsOff ? Mono.empty() : mariaDb.turnOffAutoCommit(session);
        autoCommitIsOff = true;
        marked = sql.kind() != SqlKind.DEFINITION;
        return marked ? first.then(mariaDb.mark(session.connection)) : first;
    }

    /** Asks what has become of the transaction. */
    Mono<Database.State> state(boolean afterFailure) {
        boolean useMark = marked && afterFailure;
        marked = false;
        return useMark && session.database instanceof MariaDbDatabase mariaDb
                ? mariaDb.stateByMark(session.connection)
                : session.database.stateOf(session.connection);
    }

    boolean hasTurnedOffAutoCommit() {
        return autoCommitIsOff;
    }

    void rolledBackToSavepoint() {
        limits.mayBeUndone();
    }
}
