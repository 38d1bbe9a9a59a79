package dev.txweave.spring.internal.backend;

import dev.txweave.TransactionOutcome;
import dev.txweave.spi.TransactionContext;
import java.util.Collection;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.TransactionExecution;
import org.springframework.transaction.TransactionExecutionListener;

/** A physical transaction as Spring's listeners see it. */
final class Execution implements TransactionExecution {
    final ExecutionListeners listeners;

    @Nullable
    TransactionOutcome outcome;

    /** What the commit or the rollback threw. */
    @Nullable
    Throwable failure;

    private final TransactionContext context;
    private final BooleanSupplier rollbackOnly;

    private Execution(
            Collection<TransactionExecutionListener> all, TransactionContext context, BooleanSupplier rollbackOnly) {
        this.context = context;
        this.rollbackOnly = rollbackOnly;
        listeners = new ExecutionListeners(all, this);
    }

    /** Null if nobody listens. */
    static @Nullable Execution of(
            Collection<TransactionExecutionListener> all, TransactionContext context, BooleanSupplier rollbackOnly) {
        return all.isEmpty() ? null : new Execution(all, context, rollbackOnly);
    }

    void tellOutcome() {
        if (outcome != null) {
            listeners.afterEnd(outcome == TransactionOutcome.ROLLED_BACK, failure);
        }
    }

    @Override
    public String getTransactionName() {
        return Objects.requireNonNullElse(ThreadState.nameOf(context), "");
    }

    @Override
    public boolean isReadOnly() {
        return context.isReadOnly();
    }

    @Override
    public boolean isRollbackOnly() {
        return outcome == TransactionOutcome.ROLLED_BACK || rollbackOnly.getAsBoolean();
    }

    @Override
    public boolean isCompleted() {
        return outcome != null;
    }
}
