package dev.txweave;

import dev.txweave.internal.engine.Manager;
import dev.txweave.internal.engine.ManagerRegistry;
import dev.txweave.internal.engine.Scope;
import dev.txweave.internal.engine.ScopeEnding;
import dev.txweave.internal.engine.ScopeOpening;
import dev.txweave.internal.engine.ScopeStack;
import dev.txweave.internal.hosting.Host;
import dev.txweave.internal.observing.TransactionLog;
import dev.txweave.internal.rules.MethodRules;
import dev.txweave.internal.rules.PropagationTable;
import dev.txweave.internal.rules.ScopeKind;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The door to the engine for code that intercepts method calls, as the aspect and the proxy do. Applications have no
 * need of it. A boundary is immutable: make one per method, and use it for every call like this.
 *
 * <pre>{@code
 * TransactionBoundary.Call call = boundary.enter();
 * while (true) {
 *     Object result;
 *     try {
 *         result = proceed();
 *     } catch (Throwable failure) {
 *         if (call.retryAfterThrow(failure)) continue;
 *         throw failure;
 *     }
 *     if (!call.retryAfterReturn(result)) return result;
 * }
 * }</pre>
 */
public final class TransactionBoundary {
    private final TransactionDefinition definition;
    private final String managerName;
    private final MethodRules rules;
    private final @Nullable BiFunction<@Nullable Object, Object, @Nullable Object> coroutines;
    private final boolean suspends;
    private final boolean joins;

    private TransactionBoundary(
            TransactionDefinition definition,
            String managerName,
            @Nullable Predicate<Throwable> rollbackRule,
            @Nullable UnaryOperator<RuntimeException> refusal,
            @Nullable BiFunction<@Nullable Object, Object, @Nullable Object> coroutines,
            boolean suspends) {
        this.definition = Objects.requireNonNull(definition, "definition");
        this.managerName = Objects.requireNonNull(managerName, "managerName");
        this.rules = new MethodRules(definition.rules(), rollbackRule, refusal);
        this.coroutines = coroutines;
        this.suspends = suspends;
        joins = !suspends && PropagationTable.kindOf(definition, true, false) == ScopeKind.JOINED;
    }

    /**
     * Makes a boundary that rolls back by the definition's rules and the manager's {@link RollbackPolicy}.
     *
     * @param definition the method's settings
     * @param managerName the manager, looked up at each call; empty for the default one
     * @return the boundary
     */
    public static TransactionBoundary of(TransactionDefinition definition, String managerName) {
        return new TransactionBoundary(definition, managerName, null, null, null, false);
    }

    /**
     * Replaces the definition's rules and the manager's policy, for an annotation that has rules of its own.
     *
     * @param rollsBack whether an exception rolls back
     * @return a new boundary
     */
    public TransactionBoundary withRollbackRule(Predicate<Throwable> rollsBack) {
        return new TransactionBoundary(
                definition, managerName, Objects.requireNonNull(rollsBack), rules.translation(), coroutines, suspends);
    }

    /**
     * Replaces the exception of MANDATORY with no transaction, and of NEVER inside one.
     *
     * @param translation gives the exception to throw in place of the engine's
     * @return a new boundary
     */
    public TransactionBoundary withRefusal(UnaryOperator<RuntimeException> translation) {
        return new TransactionBoundary(
                definition,
                managerName,
                rules.replacement(),
                Objects.requireNonNull(translation),
                coroutines,
                suspends);
    }

    /**
     * Fits the boundary to a Kotlin function, with a bridge from tx-kotlin. The lookup calls this by name.
     *
     * @param bridge given the continuation and the body of {@link #suspend}, or null and the body of {@link #defer}
     * @param suspends true for a suspend function, false for one that returns {@code Flow}
     * @return a new boundary
     */
    TransactionBoundary withCoroutines(
            BiFunction<@Nullable Object, Object, @Nullable Object> bridge, boolean suspends) {
        return new TransactionBoundary(
                definition, managerName, rules.replacement(), rules.translation(), bridge, suspends);
    }

    /**
     * Opens a scope on this thread.
     *
     * @return the call, which must be ended on this thread
     * @throws TransactionException if there is no such manager or the scope cannot begin; the method must not run
     */
    public Call enter() {
        ScopeStack stack = ScopeStack.ofThread();
        Manager manager = managerOn(stack);
        Scope scope = joins ? ScopeOpening.join(stack, manager, definition, rules) : null;
        if (scope == null) {
            scope = open(stack, manager);
        }
        Call call = scope.call;
        if (call == null) {
            call = new ScopeCall(scope);
            scope.call = call;
        }
        return call;
    }

    private Scope open(ScopeStack stack, Manager manager) {
        if (manager.reactive != null) {
            throw notAStream();
        }
        refuseIfItSuspends();
        return ScopeOpening.open(stack, manager, definition, rules);
    }

    private Manager managerOn(ScopeStack stack) {
        Manager registered = ManagerRegistry.find(stack, managerName);
        return registered != null ? registered : managerOfTheHost();
    }

    private Manager managerOfTheHost() {
        TransactionManager manager =
                Host.INSTALLED == null ? null : Host.INSTALLED.manager(managerName, definition.name());
        if (manager == null) {
            throw ManagerRegistry.missing(managerName, definition);
        }
        return manager.inEngine;
    }

    /**
     * Hands a method that returns {@code Mono}, {@code Flux}, {@code Publisher} or {@code Flow} to its manager, if that
     * is reactive.
     *
     * @param resultType the method's declared return type
     * @param body the method, which runs at each subscription
     * @return what the method is to return; null if its manager is a blocking one, so that {@link #enter} applies
     * @throws TransactionException if there is no such manager, or it has no stream of that type
     */
    public @Nullable Object defer(Class<?> resultType, Callable<?> body) {
        Manager manager = managerOn(ScopeStack.ofThread());
        if (manager.reactive == null) {
            refuseIfItSuspends();
            TransactionLog.streamOnBlockingManager(definition.name());
            return null;
        }
        Object stream = manager.reactive.defer(definition, rules, resultType, body);
        if (stream != null) {
            return stream;
        }
        if (coroutines == null) {
            throw notAStream();
        }
        return coroutines.apply(null, body);
    }

    /**
     * Runs a Kotlin suspend function in a scope of its reactive manager. The boundary must be the lookup's for it.
     *
     * @param continuation the function's last argument
     * @param body runs the function with another last argument
     * @return what the function is to return, which may be Kotlin's mark of a suspension
     * @throws TransactionException if there is no such manager, or it is a blocking one
     */
    public @Nullable Object suspend(Object continuation, Function<Object, @Nullable Object> body) {
        return Objects.requireNonNull(coroutines, "coroutines").apply(continuation, body);
    }

    /**
     * Gives now the refusal or the warning that a call would get from the manager, if that is registered already.
     * The lookup calls this by name.
     *
     * @param deferred whether calls go through {@link #defer} or {@link #suspend}
     * @throws IllegalTransactionStateException if the manager is reactive and they do not, or blocking and they suspend
     */
    void checkManager(boolean deferred) {
        Manager manager = ManagerRegistry.registered(managerName);
        if (manager != null && manager.reactive == null && deferred) {
            refuseIfItSuspends();
            TransactionLog.streamOnBlockingManager(definition.name());
        } else if (manager != null && manager.reactive != null && !deferred) {
            throw notAStream();
        }
    }

    /** On a thread's transaction, whatever other coroutine the body woke would run inside it. */
    private void refuseIfItSuspends() {
        if (suspends) {
            throw new IllegalTransactionStateException(definition.name() + " is a suspend function, which cannot run"
                    + " on a blocking manager. Name a reactive manager in its annotation, or move the work to a plain"
                    + " function.");
        }
    }

    private IllegalTransactionStateException notAStream() {
        return new IllegalTransactionStateException(definition.name() + " cannot run on a reactive manager. Declare it"
                + " to return Mono, Flux or Publisher, or Flow with dev.txweave:tx-kotlin, and rebuild it if txweave"
                + " 0.1.0 wove it. Or name a blocking manager in its annotation.");
    }

    /**
     * One call in progress. Once a method has returned false or thrown, the call is over and the object must be dropped,
     * for the engine reuses it.
     */
    public sealed interface Call {

        /**
         * Ends an attempt that returned.
         *
         * @param result what the method returned; null will do for a primitive
         * @return true if a fresh transaction has begun and the method must run again, false to return the result
         * @throws TransactionException if the scope did not end as the method asked
         */
        boolean retryAfterReturn(@Nullable Object result);

        /**
         * Ends an attempt that threw.
         *
         * @param failure what the method threw
         * @return true if a fresh transaction has begun and the method must run again, false to throw the failure
         * @throws TransactionException if the failure called for a commit, and that did not succeed
         */
        boolean retryAfterThrow(Throwable failure);
    }

    private static final class ScopeCall implements Call {
        private final Scope scope;

        ScopeCall(Scope scope) {
            this.scope = scope;
        }

        @Override
        public boolean retryAfterReturn(@Nullable Object result) {
            return ScopeEnding.afterReturn(scope, result);
        }

        @Override
        public boolean retryAfterThrow(Throwable failure) {
            return ScopeEnding.afterThrow(scope, failure);
        }
    }
}
