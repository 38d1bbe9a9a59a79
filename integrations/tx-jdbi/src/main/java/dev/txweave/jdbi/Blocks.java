package dev.txweave.jdbi;

import dev.txweave.TransactionCallback;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionManager;

/** Runs Jdbi's blocks as scopes. */
final class Blocks {

    /** Hides a result from the manager, which would roll back for a failed future where Jdbi commits. */
    private record Opaque<R>(R value) {}

    private Blocks() {}

    static <R, X extends Exception> R run(
            TransactionManager manager, TransactionDefinition definition, TransactionCallback<R, X> block) throws X {
        return manager.<Opaque<R>, X>execute(definition, status -> new Opaque<>(block.call(status)))
                .value();
    }
}
