package dev.txweave;

import dev.txweave.internal.callbacks.LambdaCallbacks;
import dev.txweave.internal.engine.Savepoints;
import dev.txweave.internal.engine.Scope;
import dev.txweave.internal.engine.ScopeStack;
import dev.txweave.internal.engine.Transaction;
import dev.txweave.internal.rules.RollbackReason;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * One scope, and through it the physical transaction that it runs in.
 *
 * <p>It belongs to the thread that opened the scope. Methods that change anything throw
 * {@link IllegalTransactionStateException} on another thread and after the scope has ended, except that the
 * transaction's own callbacks may still use it.
 */
public final class TransactionStatus {
    private final Scope.Handle handle;

    private TransactionStatus(Scope.Handle handle) {
        this.handle = handle;
    }

    /** The same status for as long as the scope's attempt lasts. */
    static TransactionStatus of(Scope scope) {
        TransactionStatus status = scope.status;
        if (status == null) {
            status = new TransactionStatus(scope.handle());
            scope.status = status;
        }
        return status;
    }

    /** {@return the scope's name: its method's class and name, or its definition's} */
    public String name() {
        return handle.definition.name();
    }

    /** {@return the scope's labels} */
    public List<String> labels() {
        return handle.definition.labels();
    }

    /** {@return whether the transaction is read-only, which the scope that began it decided} */
    public boolean isReadOnly() {
        return (transaction().isPhysical() ? transaction().definition() : handle.definition).isReadOnly();
    }

    /** {@return the isolation level that the scope which began the transaction asked for} */
    public Isolation isolation() {
        return transaction().isPhysical() ? transaction().definition().isolation() : Isolation.DEFAULT;
    }

    /** {@return the time left before the transaction times out, never negative; empty if it has no timeout} */
    public Optional<Duration> remainingTime() {
        return transaction().hasDeadline()
                ? Optional.of(Duration.ofNanos(Math.max(0, transaction().remainingNanos())))
                : Optional.empty();
    }

    /** {@return whether the scope has a physical transaction, and that has not ended} */
    public boolean isActive() {
        return transaction().isActive();
    }

    /** {@return whether this scope began its physical transaction} */
    public boolean isNewTransaction() {
        return handle.beganTransaction;
    }

    /** {@return whether this is a NESTED scope behind a savepoint} */
    public boolean hasSavepoint() {
        return handle.hasSavepoint;
    }

    /** {@return whether the scope has ended} */
    public boolean isCompleted() {
        return handle.scope() == null || transaction().hasEnded();
    }

    /** {@return whether the scope will roll back: it was asked to, or its transaction is doomed or out of time} */
    public boolean isRollbackOnly() {
        return handle.isRollbackOnly() || transaction().cannotCommit();
    }

    /**
     * Asks for a rollback with no exception. A scope that began its transaction, or a NESTED one, then rolls back
     * quietly when it ends. A joined scope dooms the transaction, whose owner throws
     * {@link UnexpectedRollbackException}.
     */
    public void setRollbackOnly() {
        checkRunning("setRollbackOnly");
        Scope scope = handle.scope();
        if (scope != null) {
            scope.setRollbackOnly();
        } else {
            transaction()
                    .markRollbackOnly(
                            RollbackReason.requestedBy(name(), transaction().canNest()));
        }
    }

    /** Writes out what the back end and the registered synchronizations hold in memory. It does not commit. */
    public void flush() {
        checkRunning("flush");
        transaction().callbacks().flush();
        transaction().backend().flush();
    }

    /**
     * Makes a savepoint by hand.
     *
     * @return the savepoint
     * @throws NestedTransactionNotSupportedException if the manager or the database has none
     * @throws CannotCreateTransactionException if the transaction is doomed, or the database refuses
     */
    public TransactionSavepoint createSavepoint() {
        checkTakesSavepoints("createSavepoint");
        return new TransactionSavepoint(Savepoints.create(transaction(), name()));
    }

    /**
     * Undoes the work since a savepoint, and with it any doom that joined scopes brought since. The savepoint stays.
     *
     * @param savepoint one that was made in the innermost NESTED scope or, with none open, in this transaction
     * @throws TransactionSystemException if that fails, which dooms the transaction
     */
    public void rollbackToSavepoint(TransactionSavepoint savepoint) {
        checkTakesSavepoints("rollbackToSavepoint");
        Savepoints.checkReachable(transaction(), savepoint.savepoint, name());
        Savepoints.rollBackTo(transaction(), savepoint.savepoint, name());
    }

    /**
     * Forgets a savepoint and later ones, and keeps the work.
     *
     * @param savepoint as for {@link #rollbackToSavepoint}
     * @throws TransactionSystemException if that fails, which dooms the transaction
     */
    public void releaseSavepoint(TransactionSavepoint savepoint) {
        checkTakesSavepoints("releaseSavepoint");
        Savepoints.checkReachable(transaction(), savepoint.savepoint, name());
        Savepoints.release(transaction(), savepoint.savepoint, name());
    }

    /**
     * Finds a resource that is bound to this scope's transaction.
     *
     * @param <T> its type
     * @param key its key, compared with {@code equals}
     * @param type its class
     * @return the resource, or empty if none is bound
     */
    public <T> Optional<T> resource(Object key, Class<T> type) {
        checkThread("resource");
        return Optional.ofNullable(type.cast(transaction().resources().get(key)));
    }

    /**
     * Binds a resource to the transaction. Every scope in the transaction finds it, and no other. It is unbound if the
     * work that bound it is rolled back to a savepoint. It is not closed: register a callback for that.
     *
     * @param key its key, which must be free
     * @param resource the resource
     */
    public void bindResource(Object key, Object resource) {
        checkRunning("bindResource");
        if (!transaction().resources().bind(key, resource)) {
            throw new IllegalTransactionStateException(name() + " cannot bind a resource to " + key
                    + ": one is bound already, and stays so. Look it up with resource(), or unbind it first.");
        }
    }

    /**
     * Unbinds a resource, if there is one.
     *
     * @param key its key
     */
    public void unbindResource(Object key) {
        checkUsable("unbindResource");
        transaction().resources().unbind(key);
    }

    /**
     * Adds callbacks to the transaction. In a scope with no transaction they fire when the outermost such scope ends.
     *
     * @param synchronization the callbacks; registering the same object again changes nothing
     */
    public void register(TransactionSynchronization synchronization) {
        checkUsable("register");
        transaction().callbacks().add(Objects.requireNonNull(synchronization, "synchronization"));
    }

    /**
     * Runs an action as {@link TransactionSynchronization#beforeCommit} would.
     *
     * @param action what to run; an exception rolls back
     */
    public void beforeCommit(Runnable action) {
        checkUsable("beforeCommit");
        if (transaction().phase().isPastBeforeCommit()) {
            throw new IllegalTransactionStateException(name() + " is past its before-commit phase, so the action"
                    + " would never run. Register it from the method's body or from another before-commit callback.");
        }
        register(new LambdaCallbacks.BeforeCommit(Objects.requireNonNull(action, "action")));
    }

    /**
     * Runs an action as {@link TransactionSynchronization#afterCommit} would.
     *
     * @param action what to run, with no transaction active
     */
    public void afterCommit(Runnable action) {
        register(new LambdaCallbacks.AfterCommit(Objects.requireNonNull(action, "action")));
    }

    /**
     * Runs an action when the transaction has ended, if this work was rolled back. An unknown outcome does not run it.
     *
     * @param action what to run, with no transaction active; an exception is logged
     */
    public void afterRollback(Runnable action) {
        register(new LambdaCallbacks.AfterRollback(Objects.requireNonNull(action, "action")));
    }

    /**
     * Runs an action as {@link TransactionSynchronization#afterCompletion} would.
     *
     * @param action what to run, with no transaction active; an exception is logged
     */
    public void afterCompletion(Consumer<? super TransactionOutcome> action) {
        register(new LambdaCallbacks.AfterCompletion(Objects.requireNonNull(action, "action")));
    }

    @Override
    public String toString() {
        return handle.definition.toString();
    }

    /** The scope, if the calling thread may end it and it has not ended. */
    Scope openScope(String operation) {
        checkThread(operation);
        Scope scope = handle.scope();
        if (scope == null) {
            throw ended(operation);
        }
        return scope;
    }

    void runAt(TransactionPhase phase, Runnable action) {
        switch (phase) {
            case BEFORE_COMMIT -> beforeCommit(action);
            case AFTER_COMMIT -> afterCommit(action);
            case AFTER_ROLLBACK -> afterRollback(action);
            case AFTER_COMPLETION -> afterCompletion(outcome -> action.run());
        }
    }

    private Transaction transaction() {
        return handle.transaction;
    }

    private void checkTakesSavepoints(String operation) {
        checkRunning(operation);
        if (!transaction().isPhysical() || transaction().isSuspended()) {
            throw new IllegalTransactionStateException(operation + " was called for " + name() + ", which "
                    + (transaction().isPhysical() ? "is suspended" : "runs with no transaction")
                    + ". Nothing was changed. Use savepoints in the scope of the current transaction.");
        }
    }

    private void checkRunning(String operation) {
        checkUsable(operation);
        if (transaction().hasEnded()) {
            throw ended(operation);
        }
    }

    private void checkUsable(String operation) {
        checkThread(operation);
        if (handle.scope() == null && !transaction().phase().isCompleting()) {
            throw ended(operation);
        }
    }

    private void checkThread(String operation) {
        if (Thread.currentThread() != handle.thread && !isCompletingHere()) {
            throw new IllegalTransactionStateException(operation + " was called for " + name() + " on thread "
                    + Thread.currentThread() + ", but the scope belongs to " + handle.thread
                    + ". Nothing was changed. Call it on the thread that opened the scope.");
        }
    }

    /** A container may end its transaction on another thread, where the callbacks still use their statuses. */
    private boolean isCompletingHere() {
        return transaction().phase().isCompleting() && ScopeStack.innermostIn(transaction()) != null;
    }

    private IllegalTransactionStateException ended(String operation) {
        return new IllegalTransactionStateException(operation + " was called for " + name()
                + ", which has already completed. Nothing was changed. A scope ends once, also when its commit"
                + " throws: check isCompleted(), and do not keep a status beyond its scope.");
    }
}
