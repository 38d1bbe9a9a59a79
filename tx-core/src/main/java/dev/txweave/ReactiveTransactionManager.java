package dev.txweave;

import dev.txweave.internal.engine.Manager;
import dev.txweave.internal.hosting.ReactiveEngine;
import dev.txweave.internal.observing.Observers;
import dev.txweave.internal.rules.ManagerOptions;

/**
 * A manager whose transactions belong to a subscription, not to a thread. Annotated methods that return {@code Mono},
 * {@code Flux} or {@code Publisher} find it once it is {@linkplain Transactions#register registered}.
 *
 * <p>Applications use {@code R2dbcTransactionManager}. Only txweave's own modules can extend this class.
 */
public abstract class ReactiveTransactionManager {
    final Manager inEngine;

    /**
     * Puts an engine behind the annotations.
     *
     * @param engine of a type that is exported to txweave's own modules alone
     * @param options read once, now
     * @throws IllegalArgumentException if an option is invalid
     */
    protected ReactiveTransactionManager(Object engine, TransactionManager.Builder<?> options) {
        ManagerOptions frozen = options.freeze();
        Observers observers = options.observers(true);
        inEngine = new Manager((ReactiveEngine) engine, frozen, observers);
        ((ReactiveEngine) engine).configure(frozen, observers, TransactionDefinition::rules);
    }
}
