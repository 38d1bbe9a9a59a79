package dev.txweave;

import dev.txweave.spi.BackendSavepoint;
import java.util.ArrayList;
import java.util.List;

/** One transaction's open savepoints, those of NESTED scopes and those made by hand. */
final class Savepoints {
    private final Transaction transaction;
    private final List<TransactionSavepoint> open = new ArrayList<>();

    Savepoints(Transaction transaction) {
        this.transaction = transaction;
    }

    void endNested(TransactionSavepoint savepoint, String scopeName, boolean undo) {
        try {
            if (undo) {
                rollBackTo(savepoint, scopeName);
            }
            release(savepoint, scopeName);
        } finally {
            dropFrom(savepoint.depth);
        }
    }

    TransactionSavepoint create(String scopeName) {
        if (!transaction.engine.options.nestedAllowed()) {
            throw new NestedTransactionNotSupportedException(scopeName + " needs a savepoint, but its manager was"
                    + " built with nestedAllowed(false). Nothing was changed. Allow it, or use REQUIRES_NEW.");
        }
        checkNotDoomed(scopeName);
        flush(scopeName);
        // Rolling back to the savepoint lifts any doom, so it must not be made after one.
        checkNotDoomed(scopeName);
        BackendSavepoint backend;
        try {
            backend = transaction.backend().createSavepoint(open.size());
        } catch (UnsupportedOperationException unsupported) {
            throw new NestedTransactionNotSupportedException(
                    scopeName + " needs a savepoint, but " + unsupported.getMessage()
                            + ". Nothing was changed. Use REQUIRED or REQUIRES_NEW instead.",
                    unsupported);
        } catch (Exception failure) {
            throw Failures.cannotBegin(scopeName, failure);
        }
        TransactionSavepoint savepoint = new TransactionSavepoint(
                backend,
                open.size(),
                transaction.callbacks().mark(),
                transaction.resources().mark());
        open.add(savepoint);
        return savepoint;
    }

    /** What is flushed here is the outer scope's work, so a caller that catches the failure must not commit the rest. */
    private void flush(String scopeName) {
        try {
            transaction.callbacks().beforeSavepoint();
            transaction.backend().flush();
        } catch (Throwable failure) {
            transaction.doom(Doom.broken("flushing pending work before the savepoint of " + scopeName, failure));
            throw failure;
        }
    }

    private void checkNotDoomed(String scopeName) {
        Doom doom = transaction.doom();
        if (doom != null) {
            throw new CannotCreateTransactionException(
                    scopeName + " cannot have a savepoint: the transaction will roll back, because " + doom.reason()
                            + ". " + doom.advice(),
                    doom.cause());
        }
    }

    void checkReachable(TransactionSavepoint savepoint, String scopeName) {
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

    void rollBackTo(TransactionSavepoint savepoint, String scopeName) {
        dropFrom(savepoint.depth + 1);
        try {
            savepoint.backend.rollback();
        } catch (Throwable failure) {
            throw broken("rolling back to the savepoint of " + scopeName, failure);
        }
        transaction.forgive();
        Throwable failure = transaction.callbacks().afterSavepointRollback(savepoint.callbackMark);
        savepoint.callbackMark = transaction.callbacks().mark();
        transaction.resources().unbindSince(savepoint.resourceMark);
        if (failure != null) {
            throw broken("a callback after the savepoint rollback of " + scopeName, failure);
        }
    }

    void release(TransactionSavepoint savepoint, String scopeName) {
        dropFrom(savepoint.depth);
        try {
            savepoint.backend.release();
        } catch (Throwable failure) {
            throw broken("releasing the savepoint of " + scopeName, failure);
        }
    }

    private void dropFrom(int depth) {
        while (open.size() > depth) {
            open.remove(open.size() - 1);
        }
    }

    private TransactionSystemException broken(String what, Throwable failure) {
        Doom doom = Doom.broken(what, failure);
        transaction.doom(doom);
        return new TransactionSystemException(
                "The whole transaction of " + transaction.name() + " will roll back, because " + doom.reason() + ". "
                        + doom.advice(),
                failure);
    }
}
