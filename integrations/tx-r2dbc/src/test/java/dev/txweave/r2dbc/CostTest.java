package dev.txweave.r2dbc;

import static dev.txweave.r2dbc.Woven.nested;
import static dev.txweave.r2dbc.Woven.required;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.txweave.TransactionTimedOutException;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.io.TempDir;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

class CostTest extends OnDatabase {

    /** What this thread allocates for so many statements that all wait at once. H2 runs them all on it. */
    private long bytesFor(int statements, UnaryOperator<Mono<Long>> scope) {
        Tap.Gate first = tap.hold("execute");
        AtomicInteger deepest = new AtomicInteger();
        Mono<Long> statement = scope.apply(update("update account set n = 0 where id = 3"));
        var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long before = threads.getCurrentThreadAllocatedBytes();

        // Not with flatMap, which scans all its inner streams at each value.
        Mono<Long> all = Mono.create(sink -> {
            AtomicInteger done = new AtomicInteger();
            for (int i = 0; i < statements; i++) {
                statement
                        .contextWrite(sink.contextView())
                        .subscribe(
                                none -> {
                                    if (done.incrementAndGet() == statements) {
                                        deepest.set(new Throwable().getStackTrace().length);
                                        sink.success(done.longValue());
                                    }
                                },
                                sink::error);
            }
        });
        CompletableFuture<Long> count = required(all).toFuture();
        first.open();

        long bytes = threads.getCurrentThreadAllocatedBytes() - before;
        assertThat(count).isCompletedWithValue((long) statements);
        assertThat(deepest.get()).as("frames under the last statement").isLessThan(400);
        return bytes;
    }

    @OnEach(Driver.H2)
    void memoryIsLinearInTheQueueAndTheStackIsFlat() {
        await(required(numbers(1).then()));
        // The thread that has connected would serve the next borrower, if it were still in the pool.
        await(Mono.fromRunnable(() -> {}).subscribeOn(Schedulers.single()));
        for (UnaryOperator<Mono<Long>> scope : List.<UnaryOperator<Mono<Long>>>of(work -> work, Woven::nested)) {
            bytesFor(100, scope);
            // First, since the compiler only ever takes allocations away.
            long few = bytesFor(1_000, scope);

            assertThat(bytesFor(10_000, scope)).isLessThan(12 * few);
        }
    }

    /** The JVM records that as a wait on a monitor, which no code has asked for. */
    private static boolean awaitsAClassInitializer(RecordedEvent event) {
        return event.getEventType().getName().equals("jdk.JavaMonitorWait")
                && event.getStackTrace().getFrames().stream()
                        .noneMatch(frame -> frame.getMethod().getName().equals("wait"));
    }

    /** Flight Recorder sees every park, sleep, wait and blocking read. A contended monitor is not among them. */
    @OnEach({Driver.POSTGRESQL, Driver.MARIADB, Driver.MYSQL})
    void nothingOfTheEnginesBlocksAnEventLoop(@TempDir Path folder) throws IOException, InterruptedException {
        Mono<Void> work = Flux.range(0, 12)
                .flatMap(
                        n -> Woven.retried(manager.mono(DEFAULT, status -> {
                                    status.afterCommit(() -> insert("after " + n));
                                    return Mono.when(
                                            nested(insert("nested " + n)),
                                            nested(insert("x" + n).then(fail())).onErrorComplete(),
                                            ReactiveTransactions.publish(n));
                                }))
                                .then(manager.mono(
                                        DEFAULT.toBuilder()
                                                .timeout(Duration.ofMillis(30))
                                                .build(),
                                        status -> insert("late " + n).then(Mono.never())))
                                .onErrorComplete(TransactionTimedOutException.class),
                        4)
                .then()
                .subscribeOn(Schedulers.parallel());
        Path file = folder.resolve("waits.jfr");
        try (Recording recording = new Recording()) {
            for (String event : List.of("ThreadPark", "ThreadSleep", "JavaMonitorWait", "SocketRead")) {
                recording.enable("jdk." + event).withoutThreshold().withStackTrace();
            }
            recording.start();
            await(work);
            // The work may have been done before this thread had to wait for it.
            Thread.sleep(1);
            recording.dump(file);
        }

        List<RecordedEvent> waits = RecordingFile.readAllEvents(file).stream()
                .filter(event -> event.getStackTrace() != null
                        && !event.getEventType().getName().startsWith("dev.")
                        && !awaitsAClassInitializer(event))
                .filter(event -> event.getStackTrace().getFrames().stream()
                        .anyMatch(frame -> frame.getMethod().getType().getName().startsWith("dev.txweave.r2dbc")))
                .filter(event -> event.getStackTrace().getFrames().stream()
                        .noneMatch(
                                frame -> frame.getMethod().getType().getName().contains("ReentrantLock")))
                .toList();
        assertThat(waits)
                .as("the test's own wait is seen, and no other")
                .extracting(event -> event.getThread().getJavaName())
                .containsOnly(Thread.currentThread().getName());
        assertThat(rows()).hasSize(24);
    }
}
