package dev.txweave.r2dbc;

import dev.txweave.internal.observing.TransactionLog;
import dev.txweave.internal.rules.RollbackReason;
import io.r2dbc.spi.Connection;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import org.reactivestreams.Publisher;

/** Ends a NESTED scope: it releases the savepoint, or rolls back to it first. A scope that ran no SQL has none. */
final class NestedCompletion implements Turn {
    private final Scope scope;
    private final Call<?> call;
    private final Ending ending;
    private final Transaction transaction;
    private final Level level;

    NestedCompletion(Scope scope, Call<?> call, Ending ending) {
        this.scope = scope;
        this.call = call;
        this.ending = ending;
        transaction = scope.transaction;
        level = scope.level;
    }

    void begin() {
        List<Turn> dropped = List.of();
        boolean needsTurn;
        synchronized (transaction) {
            boolean overtaken = Objects.requireNonNull(level.parent).isUndone();
            if (overtaken && !ending.rollbackWanted) {
                ending.add(Refusals.outlived(scope.name(), transaction));
            }
            needsTurn = level.queued && !overtaken;
            if (ending.rollsBack()) {
                level.undone = true;
                dropped = needsTurn ? transaction.turns().abandon(level) : dropped;
                needsTurn = needsTurn && transaction.turns().top() == level;
            }
            if (needsTurn) {
                transaction.turns().add(level, this);
            }
        }
        dropped.forEach(turn -> turn.refuse(Refusals.outlived("A statement", scope)));
        if (needsTurn) {
            transaction.turns().drain();
        } else {
            decide();
            call.finish(ending);
        }
    }

    @Override
    public void start() {
        Session session = Objects.requireNonNull(transaction.session);
        if (level.saved && ending.rollsBack()) {
            session.aboutToRollBackToSavepoint();
        }
        session.settle(() -> {
            decide();
            if (!level.saved || transaction.lost() != null) {
                done();
            } else if (ending.rollsBack()) {
                session.aboutToRollBackToSavepoint();
                step(session, "rolling back to", Connection::rollbackTransactionToSavepoint, () -> release(session));
            } else {
                release(session);
            }
        });
    }

    private void decide() {
        synchronized (transaction) {
            if (!ending.rollsBack()) {
                level.doomIfUnheard();
                RollbackReason reason = level.ownReason() != null ? level.ownReason() : transaction.lost();
                ending.add(reason == null ? level.refusal : reason.unexpectedBy(scope.name()));
            }
            level.undone = ending.rollsBack();
        }
        if (ending.rollsBack()) {
            TransactionLog.rollBackToSavepoint(scope.depth, scope.name(), ending.why());
        } else {
            TransactionLog.releaseSavepoint(scope.depth, scope.name());
        }
    }

    private void release(Session session) {
        step(session, "releasing", Connection::releaseSavepoint, this::done);
    }

    private void step(
            Session session, String doing, BiFunction<Connection, String, Publisher<Void>> operation, Runnable next) {
        session.control(connection -> operation.apply(connection, level.savepoint()), failure -> {
            if (failure == null) {
                next.run();
                return;
            }
            RollbackReason reason = RollbackReason.broken(doing + " the savepoint of " + scope.name(), failure);
            transaction.lose(reason);
            ending.add(reason.breaks(transaction.name()));
            done();
        });
    }

    private void done() {
        transaction.turns().finished(this, level);
        call.finish(ending);
    }

    /** A scope around it is being rolled back, which undoes this one too. */
    @Override
    public void refuse(Throwable reason) {
        if (!ending.rollbackWanted) {
            ending.add(reason);
        }
        call.finish(ending);
    }
}
