package dev.txweave.mybatis;

import dev.txweave.Propagation;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionManager;
import dev.txweave.TransactionStatus;
import dev.txweave.UnexpectedRollbackException;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds the transaction that this thread's SQL would run in. The current scope does not tell, since a container can
 * begin or suspend one behind it. Opening a scope does.
 */
final class ThreadTransaction {
    /** Read-only, so that it can join any transaction. */
    private static final TransactionDefinition PROBE = TransactionDefinition.builder()
            .name("SqlSession")
            .propagation(Propagation.SUPPORTS)
            .readOnly(true)
            .build();

    interface Call {
        @Nullable
        Object run() throws Throwable;
    }

    private final TransactionManager manager;

    ThreadTransaction(TransactionManager manager) {
        this.manager = manager;
    }

    /** The caller's own scope, if that has a transaction. */
    @Nullable
    TransactionStatus scope() {
        return manager.currentStatus().filter(TransactionStatus::isActive).orElse(null);
    }

    /** Runs the call that is planned for the thread's transaction, or else the other. A failure dooms nothing. */
    @Nullable
    Object call(Function<TransactionStatus, Call> inTransaction, Call withNone) throws Throwable {
        boolean inScope = scope() != null;
        Call call = withNone;
        TransactionStatus probe = manager.begin(PROBE);
        try {
            if (probe.isActive()) {
                call = inTransaction.apply(probe);
                if (!inScope) {
                    // While a scope is open, a container's timeout does not close the session under the call.
                    return call.run();
                }
            }
        } finally {
            leave(probe);
        }
        return call.run();
    }

    boolean exists() {
        return test(status -> true);
    }

    boolean hasBound(Object key, Object resource) {
        return test(status -> resource.equals(status.resource(key, Object.class).orElse(null)));
    }

    private boolean test(Predicate<TransactionStatus> condition) {
        TransactionStatus probe = manager.begin(PROBE);
        try {
            return probe.isActive() && condition.test(probe);
        } finally {
            leave(probe);
        }
    }

    private void leave(TransactionStatus probe) {
        try {
            manager.commit(probe);
        } catch (UnexpectedRollbackException ignored) {
            // Failing early in a doomed transaction is for the application's scopes.
        }
    }
}
