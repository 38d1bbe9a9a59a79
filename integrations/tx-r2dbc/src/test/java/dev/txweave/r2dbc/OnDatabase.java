package dev.txweave.r2dbc;

import static dev.txweave.r2dbc.Woven.required;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.Registration;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionListener;
import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionReport;
import dev.txweave.Transactions;
import dev.txweave.fixture.Failure;
import io.r2dbc.pool.ConnectionPool;
import io.r2dbc.pool.ConnectionPoolConfiguration;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionFactory;
import io.r2dbc.spi.Result;
import io.r2dbc.spi.Statement;
import io.r2dbc.spi.ValidationDepth;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Hooks;
import reactor.core.publisher.Mono;

/**
 * A registered manager over r2dbc-pool. After each test no connection may be out or in a transaction, each transaction
 * that began must have ended, and no error may have been dropped.
 */
abstract class OnDatabase {
    static final Duration PATIENCE = Duration.ofSeconds(30);
    static final TransactionDefinition DEFAULT = TransactionDefinition.DEFAULT;

    /** Longer than any test, so it runs out only when its alarm is rung. */
    static final Duration MAX_WAIT = Duration.ofSeconds(45);

    static {
        Alarms.install();
    }

    final Failure boom = new Failure();
    final Queue<TransactionOutcome> outcomes = new ConcurrentLinkedQueue<>();
    final List<Object> heard = new CopyOnWriteArrayList<>();

    Schema schema;
    Driver driver;
    Tap tap;
    ConnectionPool pool;
    R2dbcTransactionManager manager;

    private final AtomicInteger running = new AtomicInteger();
    private final List<Throwable> dropped = new CopyOnWriteArrayList<>();
    private Registration registration;
    private Relay relay;

    final void open(Schema fresh) {
        schema = fresh;
        driver = fresh.driver;
        schema.reset();
        Hooks.onErrorDropped(dropped::add);
        usePool(schema.connections(), 4);
    }

    final void usePool(ConnectionFactory connections, int size) {
        tap = new Tap(connections);
        pool = new ConnectionPool(ConnectionPoolConfiguration.builder(tap)
                .initialSize(0)
                .maxSize(size)
                .backgroundEvictionInterval(Duration.ZERO)
                .build());
        configure(options -> {});
    }

    final Relay useRelay() throws IOException {
        relay = new Relay(schema);
        usePool(relay.connections(), 1);
        // Drivers send some SQL of their own as they connect.
        await(required(numbers(1).then()));
        outcomes.clear();
        return relay;
    }

    final void configure(Consumer<R2dbcTransactionManager.Builder> options) {
        R2dbcTransactionManager.Builder builder = R2dbcTransactionManager.builder(pool)
                .listener(new TransactionListener() {
                    @Override
                    public void onBegin(TransactionReport report) {
                        running.incrementAndGet();
                    }

                    @Override
                    public void onEnd(TransactionReport report, TransactionOutcome outcome) {
                        outcomes.add(outcome);
                        running.decrementAndGet();
                    }
                });
        options.accept(builder);
        manager = builder.build();
        if (registration != null) {
            registration.close();
        }
        registration = Transactions.register(manager);
    }

    @AfterEach
    final void nothingIsLeftBehind() throws IOException {
        if (schema == null) {
            return;
        }
        try {
            awaitRest();
            assertThat(dropped).as("dropped errors").isEmpty();
        } finally {
            registration.close();
            Alarms.unmute();
            Hooks.resetOnErrorDropped();
            await(tap.closeAll());
            if (relay != null) {
                relay.close();
            }
        }
    }

    /** Waits for cancelled transactions to end. */
    final void awaitRest() {
        eventually(() -> running.get() == 0, "every transaction has ended");
        eventually(
                () -> pool.getMetrics().orElseThrow().acquiredSize() == 0
                        && pool.getMetrics().orElseThrow().pendingAcquireSize() == 0,
                "no connection is out");
        for (Connection connection : tap.opened) {
            if (await(Mono.from(connection.validate(ValidationDepth.LOCAL)))) {
                assertThat(connection.isAutoCommit()).as("outside transactions").isTrue();
            }
        }
    }

    static void eventually(BooleanSupplier condition, String what) {
        long start = System.nanoTime();
        while (!condition.getAsBoolean()) {
            assertThat(Duration.ofNanos(System.nanoTime() - start)).as(what).isLessThan(Duration.ofSeconds(20));
            LockSupport.parkNanos(1_000_000);
        }
    }

    static <T> T await(Mono<T> mono) {
        return mono.block(PATIENCE);
    }

    /** The error as it was signalled, or null. */
    static Throwable errorOf(Publisher<?> stream) {
        return await(errorAsValue(stream));
    }

    /** The same, of a stream that stalls until the time is up. */
    final Throwable errorAfter(Duration wait, Publisher<?> stream) {
        CompletableFuture<Throwable> error = errorAsValue(stream).toFuture();
        eventually(() -> heard.contains("stalled") && Alarms.ring(wait), "the wait has begun");
        return await(Mono.fromFuture(error));
    }

    private static Mono<Throwable> errorAsValue(Publisher<?> stream) {
        return Flux.from(stream).then(Mono.<Throwable>empty()).onErrorResume(Mono::just);
    }

    final <T> Flux<T> connected(Function<Connection, Publisher<? extends T>> work) {
        return Flux.usingWhen(manager.connectionFactory().create(), work, Connection::close);
    }

    final Mono<Long> update(String sql) {
        return this.<Long>connected(connection ->
                        Flux.from(connection.createStatement(sql).execute()).flatMap(Result::getRowsUpdated))
                .reduce(0L, Long::sum);
    }

    final Statement insertion(Connection connection, String name) {
        return connection
                .createStatement("insert into item values (" + driver.marker() + ")")
                .bind(0, name);
    }

    /** Gives the name. */
    final Mono<String> insert(String name) {
        return connected(connection ->
                        Flux.from(insertion(connection, name).execute()).flatMap(Result::getRowsUpdated))
                .then(Mono.just(name));
    }

    final Flux<String> query(String sql) {
        return query(sql, 0);
    }

    final Flux<String> query(String sql, int fetchSize) {
        return connected(connection -> Flux.from(
                        connection.createStatement(sql).fetchSize(fetchSize).execute())
                .concatMap(result -> result.map(row -> String.valueOf(row.get(0)))));
    }

    final Flux<String> numbers(int count) {
        return query(driver.numbers(count));
    }

    final <T> Mono<T> fail() {
        return Mono.error(boom);
    }

    final Mono<Void> hear(Object what) {
        return Mono.fromRunnable(() -> heard.add(what));
    }

    /** Never ends, and tells that it was reached. */
    final <T> Mono<T> stall() {
        return hear("stalled").then(Mono.never());
    }

    final Mono<Void> onceStalled() {
        return Flux.interval(Duration.ofMillis(2))
                .onBackpressureDrop()
                .filter(tick -> heard.contains("stalled"))
                .next()
                .then();
    }

    final List<String> rows() {
        return schema.column("select name from item").stream().sorted().toList();
    }
}
