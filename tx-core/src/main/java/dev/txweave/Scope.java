package dev.txweave;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One open transactional call: a frame of a {@link ScopeStack}, reused by each call at its depth. */
final class Scope implements TransactionBoundary.Call {

    /** What a scope is to its transaction, which decides how it ends. */
    enum Kind {
        /** It began a physical transaction. */
        NEW,
        /** It began a stretch with no transaction, which only carries callbacks and resources. */
        EMPTY,
        /** It takes part in what an outer scope or a container began. */
        JOINED,
        /** It runs behind a savepoint. */
        NESTED
    }

    final ScopeStack stack;
    final @Nullable Scope outer;
    final int depth;

    private @Nullable Engine engine;
    private @Nullable TransactionDefinition definition;
    private @Nullable TransactionBoundary boundary;
    private Kind kind = Kind.JOINED;
    private @Nullable Transaction transaction;
    private @Nullable TransactionStatus status;
    private boolean rollbackOnly;

    /** What this scope suspended, to be resumed when it ends. */
    @Nullable
    Transaction suspended;

    /** The container's transaction that this scope found on the thread, to be left when it ends. */
    @Nullable
    ExternalCompletion entered;

    /** What a NESTED scope rolls back to, until it has started to end. */
    @Nullable
    TransactionSavepoint savepoint;

    /** Whether {@code begin} opened it, and no {@code commit} or {@code rollback} has started on it. */
    boolean awaitsManualEnd;

    Scope(ScopeStack stack, @Nullable Scope outer, int depth) {
        this.stack = stack;
        this.outer = outer;
        this.depth = depth;
    }

    /** Fills in the frame and pushes it. It often holds the same values already, and a skipped store saves a GC barrier. */
    void open(
            Engine engine,
            TransactionDefinition definition,
            @Nullable TransactionBoundary boundary,
            Kind kind,
            Transaction transaction) {
        if (this.engine != engine || this.boundary != boundary || this.kind != kind || !isFor(definition)) {
            this.engine = engine;
            this.definition = definition;
            this.boundary = boundary;
            this.kind = kind;
        }
        if (this.transaction != transaction) {
            this.transaction = transaction;
        }
        stack.push();
    }

    @SuppressWarnings("ReferenceEquality")
    private boolean isFor(TransactionDefinition other) {
        return definition == other;
    }

    /** Moves the scope on to the transaction of its next attempt. */
    void restart(Transaction next) {
        reset();
        transaction = next;
    }

    void close() {
        reset();
        awaitsManualEnd = false;
        stack.popTo(depth);
    }

    private void reset() {
        if (status != null) {
            status.detach(rollbackOnly);
            status = null;
        }
        rollbackOnly = false;
    }

    @Override
    public boolean retryAfterReturn(@Nullable Object result) {
        if (result == null) {
            return ScopeEnding.end(this, null, null, false);
        }
        Throwable failure;
        try {
            failure = engine().options.failedResults().failureIn(result);
        } catch (Throwable unreadable) {
            if (!ScopeEnding.end(this, unreadable, unreadable, true)) {
                Failures.rethrow(unreadable);
            }
            return true;
        }
        if (failure == null || !rollsBackOn(failure)) {
            return ScopeEnding.end(this, null, null, false);
        }
        rollbackOnly = true;
        return ScopeEnding.end(this, null, failure, true);
    }

    @Override
    public boolean retryAfterThrow(Throwable failure) {
        return ScopeEnding.end(this, failure, failure, rollsBackOn(failure));
    }

    private boolean rollsBackOn(Throwable failure) {
        try {
            return boundary == null
                    || boundary.rollsBackOn(failure, engine().options.rollbackPolicy());
        } catch (Throwable brokenRule) {
            Failures.suppress(failure, brokenRule);
            return true;
        }
    }

    TransactionStatus status() {
        if (status == null) {
            status = new TransactionStatus(this);
        }
        return status;
    }

    Engine engine() {
        return Objects.requireNonNull(engine);
    }

    TransactionDefinition definition() {
        return Objects.requireNonNull(definition);
    }

    Transaction transaction() {
        return Objects.requireNonNull(transaction);
    }

    String name() {
        return definition().name();
    }

    Kind kind() {
        return kind;
    }

    boolean isInnermost() {
        return stack.depth() == depth + 1;
    }

    boolean isRollbackOnly() {
        return rollbackOnly;
    }

    void setRollbackOnly() {
        rollbackOnly = true;
    }
}
