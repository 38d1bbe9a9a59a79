package dev.txweave;

import dev.txweave.internal.callbacks.Events;
import dev.txweave.internal.callbacks.ListenerMethods;
import dev.txweave.internal.callbacks.Subscription;
import dev.txweave.internal.engine.Manager;
import dev.txweave.internal.engine.ManagerRegistry;
import dev.txweave.internal.engine.Scope;
import dev.txweave.internal.engine.ScopeStack;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;

/** Where annotated methods find their manager, and where code finds the transaction that it runs in. */
public final class Transactions {

    private Transactions() {}

    /**
     * Makes a manager the default one, for annotations that name none.
     *
     * @param manager the manager
     * @return what undoes this
     * @throws IllegalTransactionStateException if there is a default manager already
     */
    public static Registration register(TransactionManager manager) {
        return new Registration(ManagerRegistry.register(ManagerRegistry.DEFAULT, inEngine(manager)));
    }

    /**
     * Registers a manager for annotations that name it.
     *
     * @param name not blank
     * @param manager the manager
     * @return what undoes this
     * @throws IllegalTransactionStateException if the name is taken
     */
    public static Registration register(String name, TransactionManager manager) {
        return new Registration(ManagerRegistry.register(ManagerRegistry.checkName(name), inEngine(manager)));
    }

    /**
     * Makes a reactive manager the default one. Blocking and reactive managers share one set of names.
     *
     * @param manager the manager
     * @return what undoes this
     * @throws IllegalTransactionStateException if there is a default manager already
     */
    public static Registration register(ReactiveTransactionManager manager) {
        return new Registration(ManagerRegistry.register(ManagerRegistry.DEFAULT, manager.inEngine));
    }

    /**
     * Registers a reactive manager for annotations that name it.
     *
     * @param name not blank
     * @param manager the manager
     * @return what undoes this
     * @throws IllegalTransactionStateException if the name is taken, by a manager of either kind
     */
    public static Registration register(String name, ReactiveTransactionManager manager) {
        return new Registration(ManagerRegistry.register(ManagerRegistry.checkName(name), manager.inEngine));
    }

    /**
     * Makes a manager the default one on this thread alone, so that parallel tests can each have their own.
     *
     * @param manager the manager, which hides the registered one and earlier overrides
     * @return what undoes this, to be closed on this thread
     */
    public static Registration override(TransactionManager manager) {
        return new Registration(ManagerRegistry.override(ManagerRegistry.DEFAULT, inEngine(manager)));
    }

    /**
     * Gives a name to a manager on this thread alone.
     *
     * @param name not blank
     * @param manager the manager, which hides the registered one and earlier overrides
     * @return what undoes this, to be closed on this thread
     */
    public static Registration override(String name, TransactionManager manager) {
        return new Registration(ManagerRegistry.override(ManagerRegistry.checkName(name), inEngine(manager)));
    }

    /**
     * {@return the innermost scope on this thread, of any manager} That may be one that runs with no transaction.
     *
     * @throws IllegalTransactionStateException if there is none
     */
    public static TransactionStatus current() {
        Scope scope = ScopeStack.innermost();
        if (scope == null) {
            throw new IllegalTransactionStateException("No transactional scope is open on this thread. Call this from"
                    + " a @Transactional method or inside execute(); if you do, check that the class is woven.");
        }
        return TransactionStatus.of(scope);
    }

    /** {@return whether the innermost scope on this thread runs in a physical transaction} */
    public static boolean isActive() {
        Scope scope = ScopeStack.innermost();
        return scope != null && scope.transaction().isActive();
    }

    /**
     * Hands an event to the listeners that are subscribed to its type, each at its phase of the current transaction.
     * With no transaction active, those with fallback execution get it at once and the rest never do.
     *
     * @param event any object
     */
    public static void publish(Object event) {
        Events.publish(Objects.requireNonNull(event, "event"), isActive() ? current()::runAt : null);
    }

    /**
     * Subscribes to events whose transaction has committed.
     *
     * @param <E> the type of event
     * @param type its class, which covers subclasses
     * @param listener what to call
     * @return what ends the subscription, also for events that wait for their phase
     */
    public static <E> Registration subscribe(Class<E> type, Consumer<? super E> listener) {
        return subscribe(type, TransactionPhase.AFTER_COMMIT, listener);
    }

    /**
     * Subscribes to events at a given phase.
     *
     * @param <E> the type of event
     * @param type its class, which covers subclasses
     * @param phase when to call the listener
     * @param listener what to call
     * @return what ends the subscription, also for events that wait for their phase
     */
    public static <E> Registration subscribe(Class<E> type, TransactionPhase phase, Consumer<? super E> listener) {
        return subscribe(type, phase, false, listener);
    }

    /**
     * Subscribes to events at a given phase, and optionally to those that are published with no transaction.
     *
     * @param <E> the type of event
     * @param type its class, which covers subclasses
     * @param phase when to call the listener
     * @param fallbackExecution whether to call it at once when no transaction is active
     * @param listener what to call
     * @return what ends the subscription, also for events that wait for their phase
     */
    public static <E> Registration subscribe(
            Class<E> type, TransactionPhase phase, boolean fallbackExecution, Consumer<? super E> listener) {
        return new Registration(
                Events.subscribe(List.of(new Subscription<>(type, phase, fallbackExecution, listener))));
    }

    /**
     * Subscribes the {@link TransactionalEventListener} methods of an object, inherited ones included, in the order of
     * their names.
     *
     * @param listener the object
     * @return what ends all those subscriptions
     * @throws IllegalArgumentException if it has no such method, or one has a wrong signature; none is then subscribed
     */
    public static Registration subscribe(Object listener) {
        return new Registration(Events.subscribe(ListenerMethods.of(listener)));
    }

    private static Manager inEngine(TransactionManager manager) {
        return Objects.requireNonNull(manager, "manager").inEngine;
    }
}
