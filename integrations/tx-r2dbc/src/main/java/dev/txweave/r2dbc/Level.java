package dev.txweave.r2dbc;

import dev.txweave.internal.rules.RollbackReason;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;

/** The work that is kept or undone as one: a transaction's own, or that of a NESTED scope. Guarded by the transaction. */
final class Level {
    final @Nullable Level parent;
    final String name;
    final int depth;

    /** What waits for the connection at this level: statements, the savepoints of inner levels, and last its own end. */
    @Nullable
    ArrayDeque<Turn> waiting;

    /** The scopes that take part in this level, have written, and have not ended. */
    int unfinishedWriters;

    /** Whether its savepoint has a place in the parent's queue, or has had one. */
    boolean queued;

    /** Whether the database has its savepoint. */
    boolean saved;

    /** Whether its scope has ended. */
    boolean closed;

    /** Whether its work is rolled back, or is about to be. */
    volatile boolean undone;

    /** Why it could not get its savepoint. */
    @Nullable
    Throwable refusal;

    /** Runs while it keeps the parent's other work waiting. */
    @Nullable
    Disposable timer;

    private volatile @Nullable RollbackReason doom;

    /** The errors of writes that no subscriber has been told of. */
    private @Nullable List<Throwable> unheard;

    Level(@Nullable Level parent, String name) {
        this.parent = parent;
        this.name = name;
        depth = parent == null ? 0 : parent.depth + 1;
    }

    String savepoint() {
        return "txweave_" + depth;
    }

    void doom(RollbackReason reason) {
        RollbackReason earlier = doom;
        doom = earlier == null ? reason : earlier.and(reason);
    }

    @Nullable
    RollbackReason ownReason() {
        return doom;
    }

    void addUnheard(Throwable error) {
        if (unheard == null) {
            unheard = new ArrayList<>();
        }
        unheard.add(error);
    }

    void heard(Throwable error) {
        if (unheard != null) {
            unheard.remove(error);
        }
    }

    /** At its end. An error that the code never saw is one that it did not choose to live with. */
    void doomIfUnheard() {
        if (unheard != null && !unheard.isEmpty()) {
            doom(new RollbackReason(
                    "a statement failed whose result nobody read",
                    "Read each result to its end, with getRowsUpdated() or map().",
                    unheard.get(0),
                    false));
        }
    }

    boolean hasWaiters() {
        return waiting != null && !waiting.isEmpty();
    }

    boolean isWithin(Level other) {
        Level level = this;
        while (level != null && level != other) {
            level = level.parent;
        }
        return level != null;
    }

    boolean isUndone() {
        Level level = this;
        while (level != null && !level.undone) {
            level = level.parent;
        }
        return level != null;
    }
}
