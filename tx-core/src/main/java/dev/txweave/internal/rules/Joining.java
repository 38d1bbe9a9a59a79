package dev.txweave.internal.rules;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.Isolation;
import dev.txweave.NestedTransactionNotSupportedException;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionException;
import org.jspecify.annotations.Nullable;

/** When a scope may take part in a running transaction, by joining or nesting, and what its failure does to that. */
public final class Joining {

    private Joining() {}

    /** Refuses a scope whose settings the transaction would not honour. */
    public static void validate(TransactionDefinition inner, TransactionDefinition outer) {
        String mismatch;
        if (inner.isolation() != Isolation.DEFAULT && inner.isolation() != outer.isolation()) {
            mismatch =
                    "asks for isolation " + inner.isolation() + ", but " + outer.name() + " has " + outer.isolation();
        } else if (outer.isReadOnly() && !inner.isReadOnly()) {
            mismatch = "is not read-only, but " + outer.name() + " is";
        } else {
            return;
        }
        throw new IllegalTransactionStateException(inner.name() + " " + mismatch
                + ", so it did not join that transaction or run. Make the two agree, or make it REQUIRES_NEW.");
    }

    /**
     * Why the transaction must roll back, now that a joined scope wants to; null if it may still commit.
     *
     * @param requested whether the scope was marked rollback-only, which no option overrules
     */
    public static @Nullable RollbackReason afterRollback(
            ManagerOptions options, String scopeName, @Nullable Throwable failure, boolean requested, boolean canNest) {
        if (!requested && !options.rollbackOnJoinedFailure()) {
            return null;
        }
        return failure == null
                ? RollbackReason.requestedBy(scopeName, canNest)
                : RollbackReason.failed(scopeName, failure, canNest);
    }

    public static void checkNestingAllowed(ManagerOptions options, String scopeName) {
        if (!options.nestedAllowed()) {
            throw new NestedTransactionNotSupportedException(scopeName + " needs a savepoint, but its manager was"
                    + " built with nestedAllowed(false). Nothing was changed. Allow it, or use REQUIRES_NEW.");
        }
    }

    /** The exception for a savepoint that the back end could not make. */
    public static TransactionException cannotNest(String scopeName, Exception failure) {
        if (failure instanceof UnsupportedOperationException) {
            return new NestedTransactionNotSupportedException(
                    scopeName + " needs a savepoint, but " + failure.getMessage()
                            + ". Nothing was changed. Use REQUIRED or REQUIRES_NEW instead.",
                    failure);
        }
        return Failures.cannotBegin(scopeName, failure);
    }
}
