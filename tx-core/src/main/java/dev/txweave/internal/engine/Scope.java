package dev.txweave.internal.engine;

import dev.txweave.TransactionBoundary;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionStatus;
import dev.txweave.internal.hosting.Companion;
import dev.txweave.internal.observing.Observation;
import dev.txweave.internal.rules.MethodRules;
import dev.txweave.internal.rules.ScopeKind;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The state of one open transactional call: a frame of a {@link ScopeStack}, reused by each call at its depth. */
public final class Scope {
    final ScopeStack stack;
    final @Nullable Scope outer;
    final int depth;

    private @Nullable TransactionDefinition definition;
    private @Nullable MethodRules rules;
    private ScopeKind kind = ScopeKind.JOINED;
    private @Nullable Transaction transaction;
    private @Nullable Handle handle;
    private boolean rollbackOnly;

    /** Whether it has joined, and a normal return need not look at the transaction. Known early, it is quick to read. */
    boolean returnsUnchecked;

    /** What an interceptor holds to end the call. The door makes it once, and it serves every call in this frame. */
    public TransactionBoundary.@Nullable Call call;

    /** What code inside this attempt has been given to see the scope through. The door makes it on demand. */
    public @Nullable TransactionStatus status;

    /** What this scope suspended, to be resumed when it ends. */
    @Nullable
    Transaction suspended;

    /** Tells the container's transaction, if this scope found one on the thread, that the scope has ended. */
    @Nullable
    Runnable leaveExternal;

    /** What a NESTED scope rolls back to, until it has started to end. */
    @Nullable
    Savepoint savepoint;

    /** What is to hear of the end of the transaction that this scope began. */
    @Nullable
    Observation observation;

    /** The framework's side of the transaction or empty scope that this scope began. */
    @Nullable
    Companion companion;

    /** Null until a scope that may retry has failed. */
    @Nullable
    Attempts attempts;

    /** Whether {@code begin} opened it, and no {@code commit} or {@code rollback} has started on it. */
    boolean awaitsManualEnd;

    /** One attempt of one scope. It can be kept, since it lets go of the frame before that is reused. */
    public static final class Handle {
        public final TransactionDefinition definition;
        public final Transaction transaction;
        public final Thread thread = Thread.currentThread();
        public final boolean beganTransaction;
        public final boolean hasSavepoint;
        private @Nullable Scope scope;
        private boolean endedRollbackOnly;

        private Handle(Scope scope) {
            this.scope = scope;
            definition = scope.definition();
            transaction = scope.transaction();
            beganTransaction = scope.kind == ScopeKind.NEW;
            hasSavepoint = scope.kind == ScopeKind.NESTED;
        }

        /** Returns null once the attempt has ended. */
        public @Nullable Scope scope() {
            return scope;
        }

        public boolean isRollbackOnly() {
            return scope != null ? scope.rollbackOnly : endedRollbackOnly;
        }
    }

    Scope(ScopeStack stack, @Nullable Scope outer, int depth) {
        this.stack = stack;
        this.outer = outer;
        this.depth = depth;
    }

    /** Fills in the frame. It often holds the same values already, and a skipped store saves a GC barrier. */
    @SuppressWarnings("ReferenceEquality")
    void fill(TransactionDefinition definition, @Nullable MethodRules rules, ScopeKind kind, Transaction transaction) {
        if (this.rules != rules || this.kind != kind || this.definition != definition) {
            this.definition = definition;
            this.rules = rules;
            this.kind = kind;
        }
        if (this.transaction != transaction) {
            this.transaction = transaction;
        }
        returnsUnchecked = kind == ScopeKind.JOINED && !transaction.manager.options.failEarlyOnRollbackOnly();
    }

    /** Moves the scope on to the transaction of its next attempt. */
    void restart(Transaction next) {
        endAttempt();
        transaction = next;
    }

    void endAttempt() {
        if (handle != null) {
            handle.scope = null;
            handle.endedRollbackOnly = rollbackOnly;
            handle = null;
            status = null;
        }
        rollbackOnly = false;
    }

    public Handle handle() {
        if (handle == null) {
            handle = new Handle(this);
        }
        return handle;
    }

    Attempts attempts() {
        if (attempts == null) {
            attempts = new Attempts();
        }
        return attempts;
    }

    /** Work that is no intercepted method has no rules, and rolls back on every exception. */
    boolean rollsBackOn(Throwable failure) {
        return rules == null || rules.rollsBackOn(failure, manager().options.rollbackPolicy());
    }

    Manager manager() {
        return transaction().manager;
    }

    TransactionDefinition definition() {
        return Objects.requireNonNull(definition);
    }

    public Transaction transaction() {
        return Objects.requireNonNull(transaction);
    }

    String name() {
        return definition().name();
    }

    ScopeKind kind() {
        return kind;
    }

    boolean isRollbackOnly() {
        return rollbackOnly;
    }

    public void setRollbackOnly() {
        rollbackOnly = true;
    }
}
