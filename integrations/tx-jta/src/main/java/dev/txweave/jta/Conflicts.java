package dev.txweave.jta;

import jakarta.transaction.HeuristicRollbackException;
import jakarta.transaction.RollbackException;
import java.util.Set;
import java.util.function.Predicate;
import javax.transaction.xa.XAException;

/** Finds the conflicts that reach a JTA transaction in another form than a database's own error. */
final class Conflicts {
    /** By name, since neither library need be present. */
    private static final Set<String> STALE_ENTITY =
            Set.of("jakarta.persistence.OptimisticLockException", "org.hibernate.StaleStateException");

    /** Bounds a chain of causes that runs in a circle. */
    private static final int DEEPEST_CAUSE = 20;

    private Conflicts() {}

    static boolean isConflict(Throwable failure, Predicate<Throwable> ofDatabase) {
        if (!(failure instanceof RollbackException || failure instanceof HeuristicRollbackException)) {
            return isItselfConflict(failure, ofDatabase);
        }
        // Narayana attaches a resource's refusal to prepare or commit as a suppressed exception.
        for (Throwable refusal : failure.getSuppressed()) {
            Throwable link = refusal;
            for (int depth = 0; link != null && depth < DEEPEST_CAUSE; depth++, link = link.getCause()) {
                if (isItselfConflict(link, ofDatabase)) {
                    return true;
                }
            }
        }
        return false;
    }

    private static boolean isItselfConflict(Throwable failure, Predicate<Throwable> ofDatabase) {
        for (Class<?> type = failure.getClass(); type != null; type = type.getSuperclass()) {
            if (STALE_ENTITY.contains(type.getName())) {
                return true;
            }
        }
        return failure instanceof XAException error ? XaErrors.isConflict(error) : ofDatabase.test(failure);
    }
}
