package dev.txweave.internal.engine;

import dev.txweave.TransactionDefinition;
import dev.txweave.internal.hosting.Companion;
import dev.txweave.internal.observing.Observation;
import dev.txweave.internal.observing.TransactionLog;
import dev.txweave.internal.rules.Deadline;
import dev.txweave.internal.rules.Joining;
import dev.txweave.internal.rules.MethodRules;
import dev.txweave.internal.rules.PropagationTable;
import dev.txweave.internal.rules.ScopeKind;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Opens a scope of the kind that the {@link PropagationTable} gives for what is on the thread. */
public final class ScopeOpening {

    // The JIT inlines no method whose signature names a class that is not loaded, and most programs never make these.
    static {
        Objects.requireNonNull(Companion.class);
        Objects.requireNonNull(Deadline.class);
        Objects.requireNonNull(Observation.class);
    }

    private ScopeOpening() {}

    /**
     * Opens the scope of a method that joins any running transaction, if the innermost scope has one of its manager's.
     * Otherwise returns null. Most calls are such, and apart from {@link #open} this is small enough to be inlined.
     */
    public static @Nullable Scope join(
            ScopeStack stack, Manager manager, TransactionDefinition definition, MethodRules rules) {
        Scope outer = stack.top();
        Transaction running = outer == null ? null : outer.transaction();
        if (running == null || running.manager != manager || manager.options.validateOnJoin() || !canBeFound(running)) {
            return null;
        }
        Scope scope = stack.push(definition, rules, ScopeKind.JOINED, running);
        TransactionLog.opened(scope.depth, ScopeKind.JOINED, definition, true);
        return scope;
    }

    private static boolean canBeFound(Transaction own) {
        return own.isActive() && own.backend().isOnThread();
    }

    /**
     * Opens a scope on top of the stack, or throws and leaves the thread as it was.
     *
     * @param rules null for work that is no intercepted method
     */
    public static Scope open(
            ScopeStack stack, Manager manager, TransactionDefinition definition, @Nullable MethodRules rules) {
        Scope outer = ScopeStack.nearest(stack.top(), manager);
        Transaction own = outer == null ? null : outer.transaction();
        if (own != null && canBeFound(own)) {
            return propagate(stack, manager, definition, rules, own);
        }
        ExternalCompletion external = ExternalCompletion.enter(manager, definition);
        if (external == null) {
            boolean withoutTransaction = own != null && !own.isPhysical() && !own.hasEnded();
            return propagate(stack, manager, definition, rules, withoutTransaction ? own : null);
        }
        try {
            Scope scope = propagate(stack, manager, definition, rules, external.transaction);
            scope.leaveExternal = external.leave;
            return scope;
        } catch (Throwable failure) {
            external.leave.run();
            throw failure;
        }
    }

    /** Opens a scope, given what it found on the thread: a transaction, a stretch with none, or nothing at all. */
    private static Scope propagate(
            ScopeStack stack,
            Manager manager,
            TransactionDefinition definition,
            @Nullable MethodRules rules,
            @Nullable Transaction current) {
        boolean running = current != null && current.isPhysical();
        ScopeKind kind = PropagationTable.kindOf(definition, running, current != null && !running);
        if (kind == null) {
            throw refusal(definition, rules, running ? current : null);
        }
        if (kind == ScopeKind.NEW || kind == ScopeKind.EMPTY) {
            return openApart(stack, manager, definition, rules, kind, current);
        }
        Transaction joined = Objects.requireNonNull(current);
        if (kind == ScopeKind.NESTED) {
            return openNested(stack, definition, rules, joined);
        }
        if (running && manager.options.validateOnJoin()) {
            Joining.validate(definition, joined.definition());
        }
        Scope scope = stack.push(definition, rules, kind, joined);
        TransactionLog.opened(scope.depth, kind, definition, running);
        return scope;
    }

    private static Scope openNested(
            ScopeStack stack, TransactionDefinition definition, @Nullable MethodRules rules, Transaction transaction) {
        Savepoint savepoint = Savepoints.create(transaction, definition.name());
        Scope scope = stack.push(definition, rules, ScopeKind.NESTED, transaction);
        scope.savepoint = savepoint;
        savepoint.beginsScope = true;
        TransactionLog.opened(scope.depth, ScopeKind.NESTED, definition, true);
        return scope;
    }

    /** Opens a scope that does not share the current transaction, which waits meanwhile. */
    private static Scope openApart(
            ScopeStack stack,
            Manager manager,
            TransactionDefinition definition,
            @Nullable MethodRules rules,
            ScopeKind kind,
            @Nullable Transaction current) {
        boolean physical = kind == ScopeKind.NEW;
        BackendContext transaction =
                new BackendContext(manager, definition, physical ? manager.options.startDeadline(definition) : null);
        if (current != null) {
            Suspension.suspend(current, definition.name(), stack.depth());
        }
        Companion companion;
        Observation observation;
        try {
            companion = transaction.begin(physical);
            observation = physical ? manager.observers.begin(definition, 1) : null;
        } catch (Throwable failure) {
            if (current != null) {
                Suspension.resume(current, stack.depth());
            }
            throw failure;
        }
        Scope scope = stack.push(definition, rules, kind, transaction);
        scope.suspended = current;
        scope.companion = companion;
        scope.observation = observation;
        TransactionLog.opened(scope.depth, kind, definition, physical);
        return scope;
    }

    private static RuntimeException refusal(
            TransactionDefinition definition, @Nullable MethodRules rules, @Nullable Transaction running) {
        RuntimeException refusal =
                PropagationTable.refusal(definition.name(), running == null ? null : running.name(), "on this thread");
        return rules == null ? refusal : rules.translate(refusal);
    }
}
