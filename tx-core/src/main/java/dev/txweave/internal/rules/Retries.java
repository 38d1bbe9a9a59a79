package dev.txweave.internal.rules;

import dev.txweave.AfterCommitException;
import dev.txweave.CommitOutcomeUnknownException;
import dev.txweave.TransactionDefinition;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Whether a transaction that has ended is run again. {@link Backoff} says when. */
public final class Retries {

    private Retries() {}

    /**
     * The conflict that earns a rolled-back transaction another attempt, or null if it gets none.
     *
     * @param attempt the one that was rolled back, counted from 1
     * @param isConflict whether one exception, apart from its causes, is a deadlock or a serialization failure
     * @param roots everything that went wrong in the attempt
     */
    public static @Nullable Throwable conflictToRetry(
            TransactionDefinition definition,
            int attempt,
            Predicate<Throwable> isConflict,
            @Nullable Throwable... roots) {
        if (attempt > definition.retries()) {
            return null;
        }
        Throwable conflict = null;
        for (Throwable link : chains(roots)) {
            // An inner transaction that may be committed would be repeated.
            if (link instanceof CommitOutcomeUnknownException || link instanceof AfterCommitException) {
                return null;
            }
            if (conflict == null && isConflict.test(link)) {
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
