package dev.txweave;

import dev.txweave.internal.engine.Manager;
import dev.txweave.internal.hosting.ReactiveEngine;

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
        inEngine = new Manager((ReactiveEngine) engine, options.freeze(), options.observers(true));
        ((ReactiveEngine) engine).configure(inEngine.options, inEngine.observers, TransactionDefinition::rules);
    }
}
