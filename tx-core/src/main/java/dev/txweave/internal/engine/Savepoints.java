package dev.txweave.internal.engine;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.TransactionException;
import dev.txweave.internal.observing.TransactionLog;
import dev.txweave.internal.rules.Failures;
import dev.txweave.internal.rules.Joining;
import dev.txweave.internal.rules.RollbackReason;
import dev.txweave.spi.BackendSavepoint;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Makes and ends a transaction's savepoints, those of NESTED scopes and those made by hand. */
public final class Savepoints {

    private Savepoints() {}

    public static Savepoint create(Transaction transaction, String scopeName) {
        Joining.checkNestingAllowed(transaction.manager.options, scopeName);
        checkCanCommit(transaction, scopeName);
        flush(transaction, scopeName);
        checkCanCommit(transaction, scopeName);
        List<Savepoint> open = transaction.savepoints();
        BackendSavepoint backend;
        try {
            backend = transaction.backend().createSavepoint(open.size());
        } catch (Exception failure) {
            throw Joining.cannotNest(scopeName, failure);
        }
        Savepoint savepoint = new Savepoint(
                backend,
                open.size(),
                transaction.callbacks().mark(),
                transaction.resources().mark());
        open.add(savepoint);
        return savepoint;
    }

    private static void checkCanCommit(Transaction transaction, String scopeName) {
        RollbackReason reason = transaction.rollbackReason();
        if (reason != null) {
            throw reason.refusesSavepointOf(scopeName);
        }
    }

    /** What is flushed here is the outer scope's work, so a caller that catches the failure must not commit the rest. */
    private static void flush(Transaction transaction, String scopeName) {
        try {
            transaction.callbacks().beforeSavepoint();
            transaction.backend().flush();
        } catch (Throwable failure) {
            transaction.markRollbackOnly(
                    RollbackReason.broken("flushing pending work before the savepoint of " + scopeName, failure));
            throw failure;
        }
    }

    /** Settles a NESTED scope, and returns what kept it from ending as it asked, if anything. */
    static @Nullable Throwable endNested(Scope scope, @Nullable Throwable failure, boolean rollBack) {
        Transaction transaction = scope.transaction();
        Savepoint savepoint = scope.savepoint;
        scope.savepoint = null;
        if (savepoint == null) {
            // A stack overflow left the frame behind after it was settled.
            return null;
        }
        Throwable problem = rollBack ? null : prepareRelease(transaction, scope.name());
        boolean undo = rollBack || problem != null || scope.isRollbackOnly();
        if (undo) {
            TransactionLog.rollBackToSavepoint(scope.depth, scope.name(), problem != null ? problem : failure);
        } else {
            TransactionLog.releaseSavepoint(scope.depth, scope.name());
        }
        try {
            if (undo) {
                rollBackTo(transaction, savepoint, scope.name());
            }
            release(transaction, savepoint, scope.name());
            return problem;
        } catch (Throwable savepointFailure) {
            dropFrom(transaction, savepoint.depth);
            return Failures.first(problem, savepointFailure);
        }
    }

    private static @Nullable Throwable prepareRelease(Transaction transaction, String scopeName) {
        try {
            if (transaction.rollbackReason() == null) {
                transaction.callbacks().beforeSavepointRelease();
                transaction.backend().flush();
            }
            return transaction.unexpectedRollback(scopeName);
        } catch (Throwable flushFailure) {
            return flushFailure;
        }
    }

    /** Refuses a savepoint that code may not roll back to or release by hand. */
    public static void checkReachable(Transaction transaction, Savepoint savepoint, String scopeName) {
        List<Savepoint> open = transaction.savepoints();
        String fault;
        if (savepoint.depth >= open.size() || open.get(savepoint.depth) != savepoint) {
            fault = "is gone, or belongs to another transaction";
        } else if (open.subList(savepoint.depth, open.size()).stream().anyMatch(later -> later.beginsScope)) {
            fault = "was made outside a NESTED scope that is still open";
        } else {
            return;
        }
        throw new IllegalTransactionStateException("The savepoint given to " + scopeName + " " + fault
                + ". Nothing was changed. Use a savepoint in the scope that made it, before it is released.");
    }

    public static void rollBackTo(Transaction transaction, Savepoint savepoint, String scopeName) {
        dropFrom(transaction, savepoint.depth + 1);
        try {
            savepoint.backend.rollback();
        } catch (Throwable failure) {
            throw broken(transaction, "rolling back to the savepoint of " + scopeName, failure);
        }
        transaction.liftRollbackOnly();
        Throwable failure = transaction.callbacks().afterSavepointRollback(savepoint.callbackMark);
        savepoint.callbackMark = transaction.callbacks().mark();
        transaction.resources().unbindSince(savepoint.resourceMark);
        if (failure != null) {
            throw broken(transaction, "a callback after the savepoint rollback of " + scopeName, failure);
        }
    }

    public static void release(Transaction transaction, Savepoint savepoint, String scopeName) {
        dropFrom(transaction, savepoint.depth);
        try {
            savepoint.backend.release();
        } catch (Throwable failure) {
            throw broken(transaction, "releasing the savepoint of " + scopeName, failure);
        }
    }

    private static void dropFrom(Transaction transaction, int depth) {
        List<Savepoint> open = transaction.savepoints();
        while (open.size() > depth) {
            open.remove(open.size() - 1);
        }
    }

    private static TransactionException broken(Transaction transaction, String what, Throwable failure) {
        RollbackReason reason = RollbackReason.broken(what, failure);
        transaction.markRollbackOnly(reason);
        return reason.breaks(transaction.name());
    }
}
