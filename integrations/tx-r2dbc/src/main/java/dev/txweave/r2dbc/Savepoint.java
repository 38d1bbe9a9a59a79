package dev.txweave.r2dbc;

import dev.txweave.internal.rules.Joining;
import dev.txweave.internal.rules.RollbackReason;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The first turn of a NESTED scope, taken when its first statement is due. */
record Savepoint(Transaction transaction, Level level) implements Turn {

    @Override
    public void start() {
        Session session = Objects.requireNonNull(transaction.session);
        session.settle(() -> {
            RollbackReason reason = transaction.reasonAt(Objects.requireNonNull(level.parent));
            if (reason != null) {
                refuse(reason.refusesSavepointOf(level.name));
                transaction.turns().finished(this);
                return;
            }
            session.control(connection -> connection.createSavepoint(level.savepoint()), this::made);
        });
    }

    private void made(@Nullable Throwable failure) {
        if (failure == null) {
            level.saved = true;
        } else {
            // It may have been made, or may have aborted the transaction.
            transaction.lose(RollbackReason.broken("making the savepoint of " + level.name, failure));
            refuse(Joining.cannotNest(level.name, failure instanceof Exception known ? known : new Exception(failure)));
        }
        transaction.turns().finished(this);
    }

    @Override
    public void refuse(Throwable reason) {
        level.refusal = reason;
    }
}
