package dev.txweave.internal.engine;

import dev.txweave.internal.observing.Observers;
import dev.txweave.internal.rules.ManagerOptions;
import dev.txweave.spi.TransactionBackend;

/** A transaction manager as the engine sees it. Its identity tells its scopes from those of other managers. */
public final class Manager {
    final TransactionBackend backend;
    final ManagerOptions options;
    final Observers observers;

    public Manager(TransactionBackend backend, ManagerOptions options, Observers observers) {
        this.backend = backend;
        this.options = options;
        this.observers = observers;
    }
}
