package dev.txweave.r2dbc;

import dev.txweave.Propagation;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionPhase;
import dev.txweave.internal.callbacks.Callbacks;
import dev.txweave.internal.callbacks.Phase;
import dev.txweave.internal.observing.TransactionLog;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** One transaction's callbacks, and what each phase does about their failures. Those added on the way still run. */
final class ReactiveCallbacks {
    private static final TransactionDefinition AFTERWARDS = TransactionDefinition.builder()
            .name("the callbacks after a transaction")
            .propagation(Propagation.NOT_SUPPORTED)
            .build();

    private record Entry(
            TransactionPhase phase, Level level, Function<? super TransactionOutcome, ? extends Publisher<?>> action) {

        Mono<Void> run(TransactionOutcome outcome) {
            return signalling(() -> Flux.from(action.apply(outcome)).then());
        }
    }

    private final Transaction transaction;
    private final Queue<Entry> beforeCommit = new ArrayDeque<>(2);
    private final Queue<Entry> afterCommit = new ArrayDeque<>(2);
    private final Queue<Entry> afterAny = new ArrayDeque<>(2);

    ReactiveCallbacks(Transaction transaction) {
        this.transaction = transaction;
    }

    /** Like {@code Mono.defer}, which throws a LinkageError on instead of signalling it, so that nothing would end. */
    static Mono<Void> signalling(Supplier<Mono<Void>> callback) {
        return Mono.defer(() -> {
            try {
                return callback.get();
            } catch (Throwable thrown) {
                return Mono.error(thrown);
            }
        });
    }

    /** Holding the transaction's monitor. */
    void add(TransactionPhase phase, Level level, Function<? super TransactionOutcome, ? extends Publisher<?>> action) {
        Queue<Entry> queue = switch (phase) {
            case BEFORE_COMMIT -> beforeCommit;
            case AFTER_COMMIT -> afterCommit;
            case AFTER_ROLLBACK, AFTER_COMPLETION -> afterAny;
        };
        queue.add(new Entry(phase, level, action));
    }

    /** Stops at the first error. */
    Mono<Void> beforeCommit() {
        return eachOf(
                this::nextBeforeCommit,
                entry -> entry.level.isUndone() ? Mono.empty() : entry.run(TransactionOutcome.UNKNOWN));
    }

    private @Nullable Entry nextBeforeCommit() {
        synchronized (transaction) {
            Entry next = beforeCommit.poll();
            if (next == null && transaction.phase == Phase.BEFORE_COMMIT) {
                transaction.phase = Phase.BEFORE_COMPLETION;
            }
            return next;
        }
    }

    /** Runs both after-phases, and signals the after-commit failures as one error. */
    Mono<Void> afterCompletion(TransactionOutcome outcome) {
        List<Throwable> failures = new ArrayList<>();
        Mono<Void> all = eachOf(this::nextAfterwards, entry -> runAfterwards(entry, outcome, failures));
        // With a transaction, the context still points to its scope, which takes no more work.
        Mono<Void> apart = transaction.physical
                ? Work.<Void>of(transaction.engine, AFTERWARDS, status -> all).asMono()
                : all;
        return apart.then(Mono.defer(() -> failures.isEmpty()
                ? Mono.empty()
                : Mono.error(Callbacks.afterCommitFailed(transaction.name(), failures))));
    }

    private @Nullable Entry nextAfterwards() {
        synchronized (transaction) {
            Entry next = afterCommit.isEmpty() ? afterAny.poll() : afterCommit.poll();
            if (next == null) {
                transaction.phase = Phase.FINISHED;
            }
            return next;
        }
    }

    private Mono<Void> runAfterwards(Entry entry, TransactionOutcome ofTransaction, List<Throwable> failures) {
        TransactionOutcome outcome = entry.level.isUndone() ? TransactionOutcome.ROLLED_BACK : ofTransaction;
        if ((entry.phase == TransactionPhase.AFTER_COMMIT && outcome != TransactionOutcome.COMMITTED)
                || (entry.phase == TransactionPhase.AFTER_ROLLBACK && outcome != TransactionOutcome.ROLLED_BACK)) {
            return Mono.empty();
        }
        return entry.run(outcome).onErrorResume(failure -> {
            if (entry.phase == TransactionPhase.AFTER_COMMIT) {
                failures.add(failure);
            } else {
                TransactionLog.ignored("An after-completion callback", transaction.name(), failure);
            }
            return Mono.empty();
        });
    }

    /** Takes each entry only when the one before it is done. */
    private static Mono<Void> eachOf(Supplier<@Nullable Entry> entries, Function<Entry, Mono<Void>> run) {
        return Mono.defer(() -> {
                    Entry entry = entries.get();
                    return entry == null ? Mono.just(false) : run.apply(entry).thenReturn(true);
                })
                .repeat()
                .takeWhile(more -> more)
                .then()
                .onErrorStop();
    }
}
