package dev.txweave.jdbi;

import dev.txweave.Propagation;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionManager;
import dev.txweave.TransactionStatus;
import dev.txweave.UnexpectedRollbackException;
import org.jspecify.annotations.Nullable;

/**
 * The transaction that a thread's SQL would run in. The current scope does not tell, since a container can begin or
 * suspend one behind it. Opening a scope does.
 */
final class ThreadTransaction {
    /** Read-only, so that it can join any transaction. */
    private static final TransactionDefinition PROBE = TransactionDefinition.builder()
            .name("Jdbi")
            .propagation(Propagation.SUPPORTS)
            .readOnly(true)
            .build();

    /** Its scope has ended, but it still shows the transaction's state and resources. */
    private final TransactionStatus view;

    private ThreadTransaction(TransactionStatus view) {
        this.view = view;
    }

    /** Returns null if the thread has none. */
    static @Nullable ThreadTransaction find(TransactionManager manager) {
        TransactionStatus probe = manager.begin(PROBE);
        try {
            if (!probe.isActive()) {
                return null;
            }
            if (markOf(probe) == null) {
                probe.bindResource(ThreadTransaction.class, new Object());
            }
            return new ThreadTransaction(probe);
        } finally {
            try {
                manager.commit(probe);
            } catch (UnexpectedRollbackException ignored) {
                // Failing early in a doomed transaction is for the application's scopes.
            }
        }
    }

    boolean isSameAs(@Nullable ThreadTransaction other) {
        return other != null && contains(other.view);
    }

    boolean contains(TransactionStatus scope) {
        Object mark = markOf(view);
        return mark != null && mark.equals(markOf(scope));
    }

    boolean isActive() {
        return view.isActive();
    }

    boolean isReadOnly() {
        return view.isReadOnly();
    }

    private static @Nullable Object markOf(TransactionStatus status) {
        return status.resource(ThreadTransaction.class, Object.class).orElse(null);
    }
}
