package dev.txweave.internal.engine;

import dev.txweave.internal.callbacks.BoundResources;
import dev.txweave.internal.callbacks.Callbacks;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The callbacks and resources that code has attached to a transaction, and the savepoints that mark a place in both.
 * Most transactions have none, so each is made when it is first needed.
 */
final class Attachments {
    private @Nullable Callbacks callbacks;
    private @Nullable BoundResources resources;
    private @Nullable List<Savepoint> savepoints;

    boolean hasCallbacks() {
        return callbacks != null;
    }

    Callbacks callbacks(String transactionName) {
        if (callbacks == null) {
            callbacks = new Callbacks(transactionName);
        }
        return callbacks;
    }

    BoundResources resources() {
        if (resources == null) {
            resources = new BoundResources();
        }
        return resources;
    }

    /** The open ones, outermost first. */
    List<Savepoint> savepoints() {
        if (savepoints == null) {
            savepoints = new ArrayList<>();
        }
        return savepoints;
    }
}
