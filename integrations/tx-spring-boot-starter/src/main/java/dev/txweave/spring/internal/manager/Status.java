package dev.txweave.spring.internal.manager;

import dev.txweave.TransactionException;
import dev.txweave.spring.internal.backend.ExecutionListeners;
import dev.txweave.spring.internal.backend.Namesakes;
import dev.txweave.spring.internal.backend.SpringBackend;
import java.util.Collection;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.NestedTransactionNotSupportedException;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionExecutionListener;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionSynchronizationUtils;

/** Spring's view of one scope. */
final class Status implements TransactionStatus {
    final Engine engine;
    final dev.txweave.TransactionStatus ours;

    private final boolean readOnly;
    private final boolean hasTransaction;

    /** Only for a NESTED scope: the back end tells them of physical transactions. */
    private @Nullable ExecutionListeners listeners;

    Status(Engine engine, dev.txweave.TransactionStatus ours, boolean readOnly) {
        this.engine = engine;
        this.ours = ours;
        this.readOnly = readOnly;
        hasTransaction = ours.isActive();
    }

    void opened(TransactionDefinition springs, Collection<TransactionExecutionListener> all, boolean worksInSpring) {
        if (ours.isNewTransaction()) {
            if (readOnly && worksInSpring) {
                engine.backend.letReadOnlyDropWrites();
            }
            if (springs.getPropagationBehavior() != TransactionDefinition.PROPAGATION_REQUIRES_NEW) {
                engine.backend.keepSessionForOuterCallbacks();
            }
        }
        if (ours.hasSavepoint() && !all.isEmpty()) {
            listeners = new ExecutionListeners(all, this);
            listeners.beforeBegin();
            listeners.afterBegin(null);
        }
    }

    void ending(boolean rollBack) {
        if (listeners != null && (rollBack || isRollbackOnly())) {
            listeners.beforeRollback();
        } else if (listeners != null) {
            listeners.beforeCommit();
        }
    }

    void ended(boolean failed) {
        if (listeners != null) {
            listeners.afterEnd(failed, null);
            listeners = null;
        }
    }

    @Override
    public String getTransactionName() {
        return ours.name().equals(SpringBackend.UNNAMED) ? "" : ours.name();
    }

    @Override
    public boolean hasTransaction() {
        return hasTransaction;
    }

    @Override
    public boolean isNewTransaction() {
        return ours.isNewTransaction();
    }

    @Override
    public boolean isNested() {
        return ours.hasSavepoint();
    }

    @Override
    public boolean hasSavepoint() {
        return ours.hasSavepoint();
    }

    @Override
    public boolean isReadOnly() {
        return readOnly;
    }

    @Override
    public boolean isRollbackOnly() {
        return ours.isRollbackOnly();
    }

    @Override
    public boolean isCompleted() {
        return ours.isCompleted();
    }

    @Override
    public void setRollbackOnly() {
        if (isCompleted()) {
            throw new IllegalStateException("setRollbackOnly was called for " + ours.name() + ", which has completed");
        }
        inSpringsTerms(ours::setRollbackOnly);
    }

    @Override
    public void flush() {
        if (hasTransaction) {
            if (TransactionSynchronizationManager.isSynchronizationActive()) {
                TransactionSynchronizationUtils.triggerFlush();
            }
            inSpringsTerms(ours::flush);
        }
    }

    @Override
    public Object createSavepoint() {
        if (!hasTransaction) {
            throw new NestedTransactionNotSupportedException(
                    ours.name() + " runs with no transaction, so it can have no savepoint");
        }
        try {
            return engine.backend.tokenFor(ours.createSavepoint());
        } catch (TransactionException failure) {
            throw Namesakes.of(failure);
        }
    }

    @Override
    public void rollbackToSavepoint(Object savepoint) {
        inSpringsTerms(() -> ours.rollbackToSavepoint(SpringBackend.savepointOf(savepoint)));
    }

    @Override
    public void releaseSavepoint(Object savepoint) {
        inSpringsTerms(() -> ours.releaseSavepoint(SpringBackend.savepointOf(savepoint)));
    }

    private static void inSpringsTerms(Runnable operation) {
        try {
            operation.run();
        } catch (TransactionException failure) {
            throw Namesakes.of(failure);
        }
    }

    @Override
    public String toString() {
        return ours.toString();
    }
}
