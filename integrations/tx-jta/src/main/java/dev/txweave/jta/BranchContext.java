package dev.txweave.jta;

import dev.txweave.UnexpectedRollbackException;
import dev.txweave.spi.TransactionContext;
import jakarta.transaction.SystemException;
import jakarta.transaction.Transaction;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** A JTA transaction as the JDBC guards see it. A container's has no context of the engine's, and no settings. */
final class BranchContext implements TransactionContext {
    private final @Nullable TransactionContext own;
    private final Transaction transaction;

    BranchContext(@Nullable TransactionContext own, Transaction transaction) {
        this.own = own;
        this.transaction = transaction;
    }

    @Override
    public String name() {
        return own == null ? "(container)" : own.name();
    }

    @Override
    public String scopeName() {
        return own == null ? name() : own.scopeName();
    }

    @Override
    public boolean isReadOnly() {
        return own != null && own.isReadOnly();
    }

    @Override
    public OptionalInt isolationLevel() {
        return OptionalInt.empty();
    }

    /** Statements get no timeout: the coordinator can take the connection away before that setting is put back. */
    @Override
    public boolean hasDeadline() {
        return false;
    }

    @Override
    public long remainingNanos() {
        return Long.MAX_VALUE;
    }

    /** Asked before each statement. Once the coordinator has rolled back, a statement could commit on its own. */
    @Override
    public void checkDeadline() {
        if (own != null) {
            own.checkDeadline();
        }
        try {
            if (JtaTransaction.isRolledBack(transaction.getStatus())) {
                throw new UnexpectedRollbackException("The JTA coordinator has rolled back the transaction of " + name()
                        + ", at its timeout or because the code ended it through JTA, so no more SQL runs in it."
                        + " Shorten the work or raise the timeout, and leave the ending to the annotation.");
            }
        } catch (SystemException failure) {
            throw new IllegalStateException(JtaBackend.CANNOT_TELL, failure);
        }
    }

    @Override
    public List<String> suspendedTransactions() {
        return own == null ? List.of() : own.suspendedTransactions();
    }
}
