package dev.txweave.r2dbc;

import dev.txweave.TransactionOutcome;
import dev.txweave.internal.observing.TransactionLog;
import dev.txweave.internal.rules.Failures;
import dev.txweave.internal.rules.Outcomes;
import dev.txweave.internal.rules.RollbackReason;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Ends the transaction that a scope began, whoever is still listening. The steps are in order: wait for the connection,
 * commit or roll back, release, tell the listeners, run the callbacks, and then retry or signal.
 */
final class Completion<T> implements Turn {
    private final Attempt<T> scope;
    private final Call<T> call;
    private final Ending ending;
    private final Transaction transaction;
    private TransactionOutcome outcome = TransactionOutcome.ROLLED_BACK;

    Completion(Attempt<T> scope, Call<T> call, Ending ending) {
        this.scope = scope;
        this.call = call;
        this.ending = ending;
        transaction = scope.transaction;
    }

    void begin() {
        transaction.stopTimer();
        List<Turn> dropped = List.of();
        boolean waits = false;
        synchronized (transaction) {
            if (transaction.session != null) {
                dropped = ending.rollsBack() ? transaction.turns().abandon(transaction.root) : dropped;
                waits = !transaction.turns().seize(this);
            }
            if (waits) {
                transaction.turns().add(transaction.root, this);
            }
        }
        for (Turn turn : dropped) {
            turn.refuse(Refusals.outlived("A statement", scope));
        }
        if (waits) {
            transaction.turns().drain();
        } else {
            start();
        }
    }

    @Override
    public void start() {
        Session session = transaction.session;
        if (session == null || !(ending.rollsBack() ? session.isLent() : session.hasChecksBeforeCommit())) {
            commitOrRollBack(session);
        } else {
            session.checkBeforeCommit(() -> commitOrRollBack(session));
        }
    }

    private void commitOrRollBack(@Nullable Session session) {
        if (!ending.rollsBack() && transaction.physical) {
            ending.add(objection());
        }
        if (ending.rollsBack()) {
            if (transaction.physical) {
                TransactionLog.rollBack(scope.depth, scope.name(), ending.why());
            }
            if (session == null) {
                released();
            } else {
                session.rollBack(failure -> rolledBack(session, failure));
            }
            return;
        }
        if (transaction.physical) {
            TransactionLog.commit(scope.depth, scope.name());
        }
        if (session == null) {
            outcome = TransactionOutcome.COMMITTED;
            released();
        } else {
            session.commit(failure -> committed(session, failure));
        }
    }

    /** The last look at whether the transaction may commit. */
    private @Nullable Throwable objection() {
        if (transaction.session != null) {
            synchronized (transaction) {
                transaction.root.doomIfUnheard();
            }
        }
        Throwable timedOut = transaction.timedOut(null);
        RollbackReason reason = transaction.reasonAt(transaction.root);
        return timedOut != null || reason == null ? timedOut : reason.unexpectedBy(scope.name());
    }

    private void committed(Session session, @Nullable Throwable failure) {
        if (failure == null) {
            outcome = TransactionOutcome.COMMITTED;
        } else {
            Throwable problem = Outcomes.commitFailed(scope.name(), failure);
            TransactionLog.commitFailed(scope.depth, scope.name(), problem.getCause());
            outcome = Outcomes.of(problem);
            ending.add(problem);
        }
        session.release(this::released);
    }

    private void rolledBack(Session session, @Nullable Throwable failure) {
        if (failure != null) {
            Throwable problem = Outcomes.rollbackFailed(scope.name(), failure);
            outcome = Outcomes.of(problem);
            ending.problem = Failures.afterRollback(ending.problem, problem);
        }
        session.release(this::released);
    }

    private void released() {
        boolean hasCallbacks = transaction.startAfterCompletion();
        if (outcome == TransactionOutcome.UNKNOWN) {
            transaction.root.undone = false;
        }
        if (transaction.observation != null) {
            transaction.observation.end(
                    outcome, ending.rollbackWanted && ending.failure != null ? ending.failure : ending.problem);
        }
        if (!hasCallbacks) {
            finish(null);
            return;
        }
        // Not the subscriber's context: the scope that it points to may be cancelled while they run.
        Control.run(transaction.callbacks().afterCompletion(outcome), scope.currentContext(), this::finish);
    }

    private void finish(@Nullable Throwable afterCommitFailure) {
        ending.add(afterCommitFailure);
        if (outcome == TransactionOutcome.ROLLED_BACK
                && transaction.physical
                && scope.definition.retries() > 0
                && call.retry(scope, ending)) {
            return;
        }
        if (outcome == TransactionOutcome.COMMITTED
                && call.isCancelled()
                && transaction.session != null
                && !scope.isReadOnly()) {
            Engine.LOG.warn(
                    "{} is committed. Its subscriber cancelled too late to stop that, and is not told.", scope.name());
        }
        call.finish(ending);
    }
}
