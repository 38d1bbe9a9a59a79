package dev.txweave.spring.internal.backend;

import java.util.Collection;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.TransactionExecution;
import org.springframework.transaction.TransactionExecutionListener;

/** Tells Spring's listeners of one transaction or NESTED scope. They can veto its beginning and its commit. */
public final class ExecutionListeners {
    private final Collection<TransactionExecutionListener> listeners;
    private final TransactionExecution execution;
    private boolean begun;
    private boolean committing;

    public ExecutionListeners(Collection<TransactionExecutionListener> listeners, TransactionExecution execution) {
        this.listeners = listeners;
        this.execution = execution;
    }

    public void beforeBegin() {
        listeners.forEach(listener -> listener.beforeBegin(execution));
    }

    public void afterBegin(@Nullable Throwable failure) {
        begun = true;
        listeners.forEach(listener -> listener.afterBegin(execution, failure));
    }

    void beginFailed(Throwable failure) {
        if (begun) {
            afterEnd(true, null);
        } else {
            tellAll(listener -> listener.afterBegin(execution, failure));
        }
    }

    /** Once, although the engine may flush for the commit twice. */
    public void beforeCommit() {
        if (!committing) {
            committing = true;
            listeners.forEach(listener -> listener.beforeCommit(execution));
        }
    }

    public void beforeRollback() {
        committing = false;
        tellAll(listener -> listener.beforeRollback(execution));
    }

    public void afterEnd(boolean rolledBack, @Nullable Throwable failure) {
        if (committing && !rolledBack) {
            tellAll(listener -> listener.afterCommit(execution, failure));
        } else {
            tellAll(listener -> listener.afterRollback(execution, failure));
        }
    }

    private void tellAll(Consumer<TransactionExecutionListener> call) {
        listeners.forEach(listener -> Quietly.run("A TransactionExecutionListener", () -> call.accept(listener)));
    }
}
