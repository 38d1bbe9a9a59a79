package dev.txweave.r2dbc;

import dev.txweave.internal.observing.TransactionLog;
import dev.txweave.internal.rules.Failures;
import dev.txweave.internal.rules.RollbackReason;
import dev.txweave.jdbc.internal.sql.SqlKind;
import dev.txweave.spi.CommitFailedException;
import io.r2dbc.spi.Connection;
import java.util.ArrayDeque;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * A borrowed connection with a transaction on it. It tracks what has become of the transaction, and ends it safely. Only
 * the turn that has the connection calls it, unless a method says otherwise.
 */
final class Session {
    final Transaction transaction;
    final Connection connection;
    final Database database;

    /** What puts the connection's settings back, latest first. */
    private @Nullable ArrayDeque<Function<Connection, Publisher<?>>> restores;

    private @Nullable Precautions precautions;

    /** The level of the last work that may have ended or aborted the transaction, until the database has been asked. */
    private @Nullable Level unsureAt;

    /** The error that it may have done so for. */
    private @Nullable Throwable suspect;

    /** Set if the transaction has ended unseen, and so perhaps in a commit. */
    private @Nullable Throwable doubt;

    private boolean committedImplicitly;
    private boolean ended;
    private volatile boolean broken;
    private volatile boolean lent;

    Session(Transaction transaction, Connection connection, Database database) {
        this.transaction = transaction;
        this.connection = connection;
        this.database = database;
    }

    /** Runs an operation of the engine's own. A connection that does not answer is not used again. */
    void control(Function<Connection, ? extends Publisher<?>> operation, Consumer<@Nullable Throwable> whenDone) {
        Control.run(connection, operation, transaction.engine.maxWaitNanos, failure -> {
            if (failure instanceof Control.NoAnswer || (failure != null && database.isLinkFailure(failure))) {
                broken = true;
            }
            whenDone.accept(failure);
        });
    }

    void onRelease(Function<Connection, Publisher<?>> restore) {
        if (restores == null) {
            restores = new ArrayDeque<>();
        }
        restores.push(restore);
    }

    /** Drivers skip the begin if an earlier borrower has left a transaction open, whose work would then be ours. */
    void begin(Consumer<@Nullable Throwable> whenDone) {
        control(
                own -> own.isAutoCommit()
                        ? database.begin(this)
                        : Mono.from(own.rollbackTransaction())
                                .then(Mono.defer(() -> database.turnOnAutoCommit(this)))
                                .then(Mono.defer(() -> Mono.from(database.begin(this)))),
                whenDone);
    }

    /** Takes note of an error, which the code may go on to swallow. */
    void failed(Throwable error, Level level) {
        if (database.isLinkFailure(error)) {
            giveUp(error);
        } else if (database.provesRollback(error)) {
            transaction.lose(RollbackReason.aborted(error, false));
        } else {
            unsureAt = level;
            suspect = suspect == null ? error : suspect;
        }
    }

    /** Any thread may call it. */
    void giveUp(Throwable error) {
        broken = true;
        transaction.lose(RollbackReason.aborted(error, false));
    }

    /** Any thread may call it. The errors of the driver's own API pass the guards by. */
    void lend() {
        lent = true;
    }

    boolean isLent() {
        return lent;
    }

    @Nullable
    Throwable suspect() {
        return suspect;
    }

    boolean hasCommittedImplicitly() {
        return committedImplicitly;
    }

    /** Called before a statement is sent. */
    void sending(SqlKind kind, Scope scope) {
        if (kind == SqlKind.DEFINITION && database.definitionsCommit()) {
            committedImplicitly = true;
            Engine.LOG.warn(
                    "{} runs DDL, at which this database commits the transaction of {} and drops its savepoints. A"
                            + " rollback will not undo the work so far. Run DDL outside transactions.",
                    scope.name(),
                    transaction.name());
        }
        if (database.mayEndTransaction(kind)) {
            unsureAt = scope.level;
        }
    }

    /** Asks the database what has become of the transaction, if anything has put that in doubt. */
    void settle(Runnable then) {
        if (lent) {
            synchronized (transaction) {
                unsureAt = unsureAt != null ? unsureAt : transaction.turns().top();
            }
        }
        Level level = unsureAt;
        if (level == null || transaction.lost() != null) {
            then.run();
            return;
        }
        Throwable cause = suspect;
        unsureAt = null;
        suspect = null;
        control(own -> precautions().state(cause != null).flatMap(state -> actOn(state, level, cause)), failure -> {
            if (failure != null) {
                giveUp(cause != null ? cause : failure);
            }
            then.run();
        });
    }

    private Mono<Void> actOn(Database.State state, Level level, @Nullable Throwable cause) {
        if (state == Database.State.OPEN) {
            return Mono.empty();
        }
        if (state == Database.State.ENDED && cause == null && !lent) {
            if (!committedImplicitly) {
                Engine.LOG.warn(
                        "A stored routine has committed or rolled back the transaction of {}. The method's outcome says"
                                + " nothing of the work so far. Leave the ending to the method.",
                        transaction.name());
            }
            committedImplicitly = true;
            // Or else each later statement would commit alone.
            return Mono.from(database.begin(this));
        }
        Throwable why =
                cause != null ? cause : new IllegalStateException("The driver's own API has ended the transaction");
        if (state == Database.State.ENDED) {
            doubt = cause == null ? why : null;
            transaction.lose(RollbackReason.aborted(why, false));
        } else {
            synchronized (transaction) {
                level.doom(RollbackReason.aborted(why, transaction.canNest()));
            }
        }
        return Mono.empty();
    }

    /** Readies the connection for a statement. If that fails, the transaction is lost. */
    void prepareFor(Sql sql, Runnable then) {
        if (unsureAt == null && !lent && precautions == null && !Precautions.areCalledFor(transaction, sql)) {
            then.run();
            return;
        }
        settle(() -> {
            if (transaction.lost() != null) {
                then.run();
                return;
            }
            control(own -> precautions().before(sql), failure -> {
                // An aborted transaction takes no setting, and the statement is about to hear the same.
                if (failure != null && !Database.isEcho(failure)) {
                    giveUp(failure);
                }
                then.run();
            });
        });
    }

    private Precautions precautions() {
        if (precautions == null) {
            precautions = new Precautions(this);
        }
        return precautions;
    }

    /** There is no need to ask about an error that the rollback is sure to undo. It may undo a setting, too. */
    void aboutToRollBackToSavepoint() {
        if (database.savepointUndoesAnyError()) {
            unsureAt = null;
            suspect = null;
        }
        if (precautions != null) {
            precautions.rolledBackToSavepoint();
        }
    }

    boolean hasChecksBeforeCommit() {
        return unsureAt != null || lent || transaction.definition.isReadOnly();
    }

    void checkBeforeCommit(Runnable then) {
        settle(() -> {
            if (!transaction.definition.isReadOnly() || transaction.lost() != null) {
                then.run();
                return;
            }
            control(database::checkNothingWritten, failure -> {
                if (failure != null) {
                    transaction.lose(RollbackReason.broken("the check that it has only read", failure));
                }
                then.run();
            });
        });
    }

    /** Reports a {@link CommitFailedException}. An error alone proves nothing: a driver can fail after the commit. */
    void commit(Consumer<@Nullable Throwable> whenDone) {
        control(Connection::commitTransaction, failure -> {
            if (failure == null) {
                ended = true;
                whenDone.accept(null);
                return;
            }
            String reason = String.valueOf(failure.getMessage());
            CommitFailedException verdict;
            if (broken) {
                verdict = CommitFailedException.outcomeUnknown(
                        failure instanceof Control.NoAnswer ? reason : "the link to the database was lost", failure);
            } else {
                verdict = database.provesNoCommit(failure)
                        ? CommitFailedException.rolledBack(reason, failure)
                        : CommitFailedException.outcomeUnknown(reason, failure);
            }
            rollBack(rollbackFailure -> {
                broken |= !verdict.isRolledBack();
                Failures.suppress(verdict, rollbackFailure);
                whenDone.accept(verdict);
            });
        });
    }

    /** A broken connection is discarded, which rolls back. Its first error has said all there is to say. */
    void rollBack(Consumer<@Nullable Throwable> whenDone) {
        if (doubt != null) {
            whenDone.accept(CommitFailedException.outcomeUnknown("the driver's own API had ended it", doubt));
            return;
        }
        if (broken) {
            whenDone.accept(null);
            return;
        }
        control(Connection::rollbackTransaction, failure -> {
            ended = failure == null;
            whenDone.accept(failure);
        });
    }

    /** Only a connection that is known to be as it came goes back to its pool. */
    void release(Runnable then) {
        if (!ended || broken || !isOutsideTransactions()) {
            Discarding.discard(connection, transaction, then);
        } else if (restores == null || restores.isEmpty()) {
            Discarding.handBack(connection, transaction, then);
        } else {
            List<Function<Connection, Publisher<?>>> all = List.copyOf(restores);
            restores = null;
            control(own -> Flux.fromIterable(all).concatMap(restore -> restore.apply(own)), failure -> {
                if (failure == null) {
                    Discarding.handBack(connection, transaction, then);
                } else {
                    TransactionLog.ignored("Restoring the connection", transaction.name(), failure);
                    Discarding.discard(connection, transaction, then);
                }
            });
        }
    }

    private boolean isOutsideTransactions() {
        try {
            // Turning auto-commit back on ends a chained transaction.
            return (precautions != null && precautions.hasTurnedOffAutoCommit()) || !database.hasChained(connection);
        } catch (RuntimeException closed) {
            return false;
        }
    }
}
