package dev.txweave;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Decides whether a transaction that has ended is run again, and begins the next attempt. */
final class Retry {

    private Retry() {}

    /**
     * Returns whether the scope now has a fresh transaction.
     *
     * @param failure what the body threw or returned as a failure
     * @param problem what went wrong in ending the transaction
     */
    static boolean beginNextAttempt(Scope scope, @Nullable Throwable failure, @Nullable Throwable problem) {
        Transaction ended = scope.transaction();
        if (!ended.wasRolledBack() || ended.attempt() > scope.definition().retries()) {
            return false;
        }
        Throwable conflict = conflictAmong(ended, failure, problem, ended.rememberedAbort());
        if (conflict == null
                || ScopeEnding.rollBackLeftOpen(scope) != null
                || !scope.engine().options.backoff().pause(ended.attempt(), ended)) {
            return false;
        }
        Transaction next = ended.nextAttempt();
        Story.step(scope, "retry, attempt " + next.attempt() + " of", conflict);
        try {
            scope.engine().begin(next, next.attempt());
        } catch (Throwable cannotBegin) {
            Failures.suppress(cannotBegin, conflict);
            throw cannotBegin;
        }
        scope.restart(next);
        return true;
    }

    private static @Nullable Throwable conflictAmong(Transaction transaction, @Nullable Throwable... roots) {
        Throwable conflict = null;
        for (Throwable link : chains(roots)) {
            // An inner transaction that may be committed would be repeated.
            if (link instanceof CommitOutcomeUnknownException || link instanceof AfterCommitException) {
                return null;
            }
            if (conflict == null && transaction.backend().isConflict(link)) {
                conflict = link;
            }
        }
        return conflict;
    }

    /** Everything that the roots wrap, once each. Drivers put a batch's real error in the next exception. */
    private static List<Throwable> chains(@Nullable Throwable[] roots) {
        Set<Throwable> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        List<@Nullable Throwable> pending = new ArrayList<>();
        List<Throwable> links = new ArrayList<>();
        Collections.addAll(pending, roots);
        for (int i = 0; i < pending.size(); i++) {
            Throwable link = pending.get(i);
            if (link != null && seen.add(link)) {
                links.add(link);
                pending.add(link.getCause());
                pending.add(link instanceof SQLException sql ? sql.getNextException() : null);
            }
        }
        return links;
    }
}
