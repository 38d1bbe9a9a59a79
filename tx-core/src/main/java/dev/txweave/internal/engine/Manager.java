package dev.txweave.internal.engine;

import dev.txweave.internal.hosting.HostedBackend;
import dev.txweave.internal.hosting.ReactiveEngine;
import dev.txweave.internal.observing.Observers;
import dev.txweave.internal.rules.ManagerOptions;
import dev.txweave.spi.TransactionBackend;
import org.jspecify.annotations.Nullable;

/** A transaction manager as the engine sees it. Its identity tells its scopes from those of other managers. */
public final class Manager {
    final TransactionBackend backend;

    /** The back end again, if it is one. A failing test for an interface would cost each transaction a search. */
    final @Nullable HostedBackend hosted;

    final ManagerOptions options;
    final Observers observers;

    /** Set for a reactive manager, which only shares the registry's names. No scope is opened on a thread for it. */
    public final @Nullable ReactiveEngine reactive;

    public Manager(TransactionBackend backend, ManagerOptions options, Observers observers) {
        this.backend = backend;
        hosted = backend instanceof HostedBackend inFramework ? inFramework : null;
        this.options = options;
        this.observers = observers;
        reactive = null;
    }

    @SuppressWarnings("NullAway") // Only a scope on a thread reads the back end.
    public Manager(ReactiveEngine reactive, ManagerOptions options, Observers observers) {
        backend = null;
        hosted = null;
        this.options = options;
        this.observers = observers;
        this.reactive = reactive;
    }
}
