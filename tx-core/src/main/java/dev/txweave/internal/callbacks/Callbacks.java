package dev.txweave.internal.callbacks;

import dev.txweave.AfterCommitException;
import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionSynchronization;
import dev.txweave.internal.callbacks.CallbackQueue.Entry;
import dev.txweave.internal.observing.TransactionLog;
import dev.txweave.internal.rules.Failures;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One transaction's synchronizations, and what each phase does about their failures. */
public final class Callbacks {
    private static final Set<String> MIDWAY_METHODS = Set.of(
            "suspend",
            "resume",
            "flush",
            "flushForCommit",
            "beforeSavepoint",
            "beforeSavepointRelease",
            "afterSavepointRollback");

    private static final ClassValue<Boolean> LISTENS_MIDWAY = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            try {
                for (Method method : type.getMethods()) {
                    if (MIDWAY_METHODS.contains(method.getName())
                            && method.getDeclaringClass() != TransactionSynchronization.class) {
                        return true;
                    }
                }
                return false;
            } catch (LinkageError missingOptionalType) {
                return true;
            }
        }
    };

    private final String transactionName;
    private final List<Entry> all = new ArrayList<>();
    private final IdentityHashMap<TransactionSynchronization, Entry> latest = new IdentityHashMap<>(2);

    /** Those that hear of flushes, savepoints and suspension. Calling all is quadratic when each scope adds one. */
    private final List<Entry> midway = new ArrayList<>();

    public Callbacks(String transactionName) {
        this.transactionName = transactionName;
    }

    public void add(TransactionSynchronization callback) {
        Entry known = latest.get(callback);
        if (known == null || known.undone) {
            Entry entry = new Entry(callback, all.size());
            latest.put(callback, entry);
            all.add(entry);
            if (LISTENS_MIDWAY.get(callback.getClass())) {
                midway.add(entry);
            }
        }
    }

    public int mark() {
        return all.size();
    }

    /** If one fails, those that were suspended before it are resumed. */
    public void suspend() {
        List<Entry> suspended = new ArrayList<>();
        try {
            untilOneFails(midway, entry -> {
                entry.callback.suspend();
                suspended.add(entry);
            });
        } catch (Throwable failure) {
            Failures.suppress(failure, despiteFailures(suspended, TransactionSynchronization::resume));
            throw failure;
        }
    }

    public @Nullable Throwable resume() {
        return despiteFailures(midway, TransactionSynchronization::resume);
    }

    public void flush() {
        untilOneFails(midway, entry -> entry.callback.flush());
    }

    public void beforeSavepoint() {
        untilOneFails(midway, entry -> entry.callback.beforeSavepoint());
    }

    public void beforeSavepointRelease() {
        untilOneFails(midway, entry -> entry.callback.beforeSavepointRelease());
    }

    /** Tells the callbacks, and retires those that were registered since the mark. */
    public @Nullable Throwable afterSavepointRollback(int mark) {
        int end = all.size();
        Throwable failure = despiteFailures(midway, TransactionSynchronization::afterSavepointRollback);
        for (int i = mark; i < end; i++) {
            all.get(i).undone = true;
        }
        midway.removeIf(entry -> entry.undone);
        return failure;
    }

    public void beforeCommit(boolean readOnly) {
        untilOneFails(all, entry -> entry.callback.beforeCommit(readOnly));
    }

    public void beforeCompletion() {
        Throwable failure = despiteFailures(all, TransactionSynchronization::beforeCompletion);
        if (failure != null) {
            TransactionLog.ignored("A before-completion callback", transactionName, failure);
        }
    }

    /** Returns false if none can have done anything. */
    public boolean flushForCommit() {
        untilOneFails(midway, entry -> entry.callback.flushForCommit());
        return !midway.isEmpty();
    }

    /** Runs both after-phases, and returns the after-commit failures as one exception. */
    public @Nullable AfterCommitException afterCompletion(TransactionOutcome outcome) {
        CallbackQueue toCommit = new CallbackQueue(outcome == TransactionOutcome.COMMITTED ? all : List.of());
        CallbackQueue toComplete = new CallbackQueue(all);
        List<Throwable> failures = new ArrayList<>();
        while (true) {
            // Repeated, because an after-completion callback can register another after-commit one.
            for (Entry entry = toCommit.next(); entry != null; entry = toCommit.next()) {
                try {
                    if (!entry.undone) {
                        entry.callback.afterCommit();
                    }
                } catch (Throwable failure) {
                    failures.add(failure);
                }
            }
            Entry entry = toComplete.next();
            if (entry == null) {
                return failures.isEmpty() ? null : afterCommitFailed(transactionName, failures);
            }
            try {
                entry.callback.afterCompletion(entry.undone ? TransactionOutcome.ROLLED_BACK : outcome);
            } catch (Throwable failure) {
                TransactionLog.ignored("An after-completion callback", transactionName, failure);
            }
        }
    }

    public static AfterCommitException afterCommitFailed(String transactionName, List<Throwable> failures) {
        AfterCommitException exception = new AfterCommitException(
                "The work of " + transactionName + " is committed, but " + failures.size() + " of its after-commit"
                        + " callbacks failed. Do not run the transaction again: repeat only what they were to do.",
                failures.get(0));
        failures.subList(1, failures.size()).forEach(exception::addSuppressed);
        return exception;
    }

    private static void untilOneFails(List<Entry> entries, Consumer<Entry> call) {
        CallbackQueue queue = new CallbackQueue(entries);
        for (Entry entry = queue.next(); entry != null; entry = queue.next()) {
            if (!entry.undone) {
                call.accept(entry);
            }
        }
    }

    private static @Nullable Throwable despiteFailures(List<Entry> entries, Consumer<TransactionSynchronization> call) {
        Throwable first = null;
        CallbackQueue queue = new CallbackQueue(entries);
        for (Entry entry = queue.next(); entry != null; entry = queue.next()) {
            try {
                call.accept(entry.callback);
            } catch (Throwable failure) {
                first = Failures.first(first, failure);
            }
        }
        return first;
    }
}
