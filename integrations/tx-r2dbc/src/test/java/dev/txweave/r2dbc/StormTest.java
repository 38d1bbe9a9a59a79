package dev.txweave.r2dbc;

import static dev.txweave.r2dbc.Woven.nested;
import static dev.txweave.r2dbc.Woven.notSupported;
import static dev.txweave.r2dbc.Woven.required;
import static dev.txweave.r2dbc.Woven.requiresNew;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.TransactionOutcome;
import dev.txweave.fixture.Failure;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Schedulers;

/** Cancels transactions at random. {@code -Dstorm=N} sets how many, and {@code -Dstorm.seed=N} the seed. */
class StormTest extends OnDatabase {
    private static final int TRANSACTIONS = Integer.getInteger("storm", 1500);
    private static final long SEED = Long.getLong("storm.seed", 15);

    /** Each may hold two connections. */
    private static final int AT_ONCE = 8;

    private final Set<String> acknowledged = ConcurrentHashMap.newKeySet();
    private final Set<String> toldCommitted = ConcurrentHashMap.newKeySet();

    @OnEach
    void noTransactionIsHalfCommittedAndNoConnectionIsLost() {
        usePool(schema.connections(), 2 * AT_ONCE + 4);
        Random random = new Random(SEED);

        // How many cancels come in time depends on the machine, so it goes on until enough have.
        Log.during(() -> Flux.range(0, 10 * TRANSACTIONS)
                .takeWhile(id -> id < TRANSACTIONS || rollbacks() <= TRANSACTIONS / 10)
                .flatMap(id -> transaction(id, new Random(random.nextLong())), AT_ONCE)
                .blockLast(PATIENCE.plusMillis(20L * TRANSACTIONS)));
        awaitRest();

        Set<String> stored = new HashSet<>(rows());
        Set<String> whole = new HashSet<>();
        stored.stream().map(row -> row.substring(0, row.indexOf(':'))).forEach(whole::add);
        for (String unit : whole) {
            assertThat(stored.contains(unit + ":a") && stored.contains(unit + ":b"))
                    .as("both rows of %s, with the seed %d", unit, SEED)
                    .isTrue();
            assertThat(!unit.contains("nested") || whole.contains(unit.replace("nested", "")))
                    .as("the transaction around %s", unit)
                    .isTrue();
        }
        assertThat(whole).noneMatch(unit -> unit.contains("failing"));
        assertThat(acknowledged).allMatch(whole::contains);
        eventually(() -> toldCommitted.equals(whole), "the callbacks of what is stored have run, and no others");
        assertThat(acknowledged.size()).isGreaterThan(TRANSACTIONS / 10);
        assertThat(outcomes).doesNotContain(TransactionOutcome.UNKNOWN);
        assertThat(rollbacks()).isGreaterThan(TRANSACTIONS / 10);
        assertThat(tap.opened).as("none was discarded").hasSizeLessThanOrEqualTo(2 * AT_ONCE + 4);
    }

    private long rollbacks() {
        return outcomes.stream().filter(TransactionOutcome.ROLLED_BACK::equals).count();
    }

    /** The cancel comes from another thread, set off by a step of the work, so it lands anywhere on any machine. */
    private Mono<Void> transaction(int id, Random random) {
        Sinks.Empty<Void> cancel = Sinks.empty();
        Sinks.Empty<Void> cancelInner = Sinks.empty();
        AtomicInteger stepsLeft = new AtomicInteger(random.nextInt(14));
        Sinks.Empty<Void> victim = random.nextInt(4) == 0 ? cancelInner : cancel;
        long delay = random.nextBoolean() ? 0 : random.nextInt(1_500_000);
        Mono<Void> step = Mono.fromRunnable(() -> {
            if (stepsLeft.getAndDecrement() == 0) {
                Schedulers.parallel().schedule(victim::tryEmitEmpty, delay, TimeUnit.NANOSECONDS);
            }
        });
        Mono<?> apart = requiresNew(pair(id + "new", step, Mono.empty())).doOnNext(acknowledged::add);
        Mono<?> nested = nested(pair(id + "nested", step, Mono.empty())).takeUntilOther(cancelInner.asMono());
        Mono<?> failing =
                nested(pair(id + "failing", step, Mono.empty()).then(fail())).onErrorComplete(Failure.class);
        Mono<?> inside = switch (random.nextInt(6)) {
            case 0 -> Mono.empty();
            case 1 -> apart;
            case 2 -> nested;
            case 3 -> failing.then(nested);
            case 4 -> notSupported(numbers(2).then(step).thenMany(numbers(2)).then());
            default -> Mono.when(nested, failing, apart);
        };
        return required(pair(String.valueOf(id), step, inside))
                .doOnNext(acknowledged::add)
                .subscribeOn(Schedulers.boundedElastic())
                .takeUntilOther(cancel.asMono())
                .then();
    }

    private Mono<String> pair(String unit, Mono<Void> step, Mono<?> between) {
        return step.then(ReactiveTransactions.current())
                .doOnNext(status -> status.afterCommit(() -> Mono.just(toldCommitted.add(unit))))
                .onErrorResume(IllegalTransactionStateException.class, cancelledMeanwhile -> Mono.never())
                .then(insert(unit + ":a"))
                .then(step.publishOn(Schedulers.boundedElastic()))
                .then(between)
                .then(insert(unit + ":b"))
                .then(step)
                .thenReturn(unit);
    }
}
