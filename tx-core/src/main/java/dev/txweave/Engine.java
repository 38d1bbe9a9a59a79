package dev.txweave;

import dev.txweave.Scope.Kind;
import dev.txweave.spi.BackendTransaction;
import dev.txweave.spi.TransactionBackend;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Opens one manager's scopes: this is where propagation is decided. {@link ScopeEnding} ends them. */
final class Engine {
    final TransactionBackend backend;
    final ManagerOptions options;

    Engine(TransactionBackend backend, ManagerOptions options) {
        this.backend = backend;
        this.options = options;
    }

    /** Opens a scope on top of the stack, or throws and leaves the thread as it was. */
    Scope open(ScopeStack stack, TransactionDefinition definition, @Nullable TransactionBoundary boundary) {
        Scope outer = ScopeStack.nearest(stack.top(), this);
        Transaction own = outer == null ? null : outer.transaction();
        if (own != null && own.isActive() && own.backend().isOnThread()) {
            return propagate(stack, definition, boundary, own);
        }
        ExternalCompletion external = ExternalCompletion.enter(this, definition);
        if (external == null) {
            boolean withoutTransaction = own != null && !own.isPhysical() && !own.hasEnded();
            return propagate(stack, definition, boundary, withoutTransaction ? own : null);
        }
        try {
            Scope scope = propagate(stack, definition, boundary, external.transaction);
            scope.entered = external;
            return scope;
        } catch (Throwable failure) {
            external.leave();
            throw failure;
        }
    }

    /** Opens a scope, given what it found on the thread: a transaction, a stretch with none, or nothing at all. */
    private Scope propagate(
            ScopeStack stack,
            TransactionDefinition definition,
            @Nullable TransactionBoundary boundary,
            @Nullable Transaction current) {
        boolean running = current != null && current.isPhysical();
        Kind withoutTransaction = current == null || running ? Kind.EMPTY : Kind.JOINED;
        Kind kind = switch (definition.propagation()) {
            case REQUIRED -> running ? Kind.JOINED : Kind.NEW;
            case REQUIRES_NEW -> Kind.NEW;
            case NESTED -> running ? Kind.NESTED : Kind.NEW;
            case SUPPORTS -> running ? Kind.JOINED : withoutTransaction;
            case NOT_SUPPORTED -> withoutTransaction;
            case MANDATORY -> running ? Kind.JOINED : refuse(definition, boundary, null);
            case NEVER -> running ? refuse(definition, boundary, current) : withoutTransaction;
        };
        if (kind == Kind.NEW || kind == Kind.EMPTY) {
            return openApart(stack, definition, boundary, kind, current);
        }
        Transaction joined = Objects.requireNonNull(current);
        if (kind == Kind.NESTED) {
            return openNested(stack, definition, boundary, joined);
        }
        if (running && options.validateOnJoin()) {
            validateJoin(definition, joined.definition());
        }
        return push(stack, definition, boundary, kind, joined);
    }

    private Scope openNested(
            ScopeStack stack,
            TransactionDefinition definition,
            @Nullable TransactionBoundary boundary,
            Transaction transaction) {
        TransactionSavepoint savepoint = transaction.savepoints().create(definition.name());
        Scope scope = push(stack, definition, boundary, Kind.NESTED, transaction);
        scope.savepoint = savepoint;
        savepoint.beginsScope = true;
        return scope;
    }

    /** Opens a scope that does not share the current transaction, which waits meanwhile. */
    private Scope openApart(
            ScopeStack stack,
            TransactionDefinition definition,
            @Nullable TransactionBoundary boundary,
            Kind kind,
            @Nullable Transaction current) {
        Transaction transaction = new Transaction(this, definition, kind == Kind.NEW ? deadline(definition) : null);
        if (current != null) {
            Suspension.suspend(current, definition.name(), stack.depth());
        }
        try {
            if (kind == Kind.NEW) {
                begin(transaction, 1);
            }
        } catch (Throwable failure) {
            if (current != null) {
                Suspension.resume(current, stack.depth());
            }
            throw failure;
        }
        Scope scope = push(stack, definition, boundary, kind, transaction);
        scope.suspended = current;
        return scope;
    }

    /** Starts the physical side of a transaction. */
    void begin(Transaction transaction, int attempt) {
        BackendTransaction physical;
        try {
            physical = backend.begin(transaction);
        } catch (Exception failure) {
            throw Failures.cannotBegin(transaction.name(), failure);
        }
        transaction.start(physical, Observers.begin(options.listeners(), transaction.definition(), attempt));
    }

    private Scope push(
            ScopeStack stack,
            TransactionDefinition definition,
            @Nullable TransactionBoundary boundary,
            Kind kind,
            Transaction transaction) {
        Scope scope = stack.next();
        scope.open(this, definition, boundary, kind, transaction);
        Story.opened(scope);
        return scope;
    }

    private @Nullable Deadline deadline(TransactionDefinition definition) {
        Duration timeout = definition.timeout().orElse(options.defaultTimeout());
        return timeout == null ? null : new Deadline(timeout);
    }

    private static Kind refuse(
            TransactionDefinition definition, @Nullable TransactionBoundary boundary, @Nullable Transaction running) {
        RuntimeException refusal = new IllegalTransactionStateException(
                running == null
                        ? definition.name() + " is MANDATORY, but its manager has no transaction on this thread, so"
                                + " it did not run. Call it from a transactional method, or make it REQUIRED."
                        : definition.name() + " is NEVER, but the transaction of " + running.name() + " is running,"
                                + " so it did not run. Call it outside that transaction, or make it NOT_SUPPORTED.");
        throw boundary == null ? refusal : boundary.translate(refusal);
    }

    private static void validateJoin(TransactionDefinition inner, TransactionDefinition outer) {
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
}
