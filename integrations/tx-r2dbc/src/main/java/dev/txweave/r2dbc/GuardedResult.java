package dev.txweave.r2dbc;

import io.r2dbc.spi.Readable;
import io.r2dbc.spi.Result;
import io.r2dbc.spi.Row;
import io.r2dbc.spi.RowMetadata;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.CoreSubscriber;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Operators;
import reactor.core.publisher.Sinks;
import reactor.util.context.Context;

/** A driver's result, read through its statement's {@link Execution}, which sees each error that it holds. */
final class GuardedResult implements Result {
    private final Execution execution;
    private final Result delegate;

    /** The result that this one is a filtered view of, or this one itself. It has the state. */
    private final GuardedResult whole;

    private final @Nullable Predicate<Segment> filter;
    private boolean taken;
    private @Nullable Disposable timer;

    /** What was left of it, if the engine has had to read it. */
    private @Nullable Mono<Long> drained;

    private record Count(long value) implements UpdateCount {}

    GuardedResult(Execution execution, Result delegate) {
        this.execution = execution;
        this.delegate = delegate;
        whole = this;
        filter = null;
    }

    private GuardedResult(GuardedResult whole, Predicate<Segment> filter) {
        execution = whole.execution;
        delegate = whole.delegate;
        this.whole = whole;
        this.filter = filter;
    }

    synchronized boolean isUnread() {
        return !taken;
    }

    private synchronized boolean take() {
        boolean free = !taken;
        taken = true;
        Timers.stop(timer);
        return free;
    }

    private synchronized @Nullable Mono<Long> drained() {
        return drained;
    }

    synchronized void drainAfter(long nanos) {
        if (!taken && timer == null) {
            timer = Timers.after(nanos, this::drain);
        }
    }

    /** Reads it if nobody has begun to, and keeps its count or its error for a reader who comes late. */
    void drain() {
        Sinks.One<Long> outcome = Sinks.one();
        synchronized (this) {
            if (!take()) {
                return;
            }
            drained = outcome.asMono().doOnError(execution::onHeard);
        }
        AtomicReference<@Nullable Long> count = new AtomicReference<>();
        Control.run(Flux.defer(delegate::getRowsUpdated).doOnNext(count::set), Context.empty(), error -> {
            if (error == null) {
                execution.partFinished();
                var unused = count.get() == null ? outcome.tryEmitEmpty() : outcome.tryEmitValue(count.get());
                return;
            }
            Throwable signal = execution.failed(error);
            execution.noteUnheard(signal);
            execution.onUnheard(signal);
            var unused = outcome.tryEmitError(signal);
            execution.resultFailed(signal);
            execution.partFinished();
        });
    }

    @Override
    public Result filter(Predicate<Segment> predicate) {
        Objects.requireNonNull(predicate, "predicate");
        return new GuardedResult(whole, filter == null ? predicate : filter.and(predicate));
    }

    @Override
    public Flux<Long> getRowsUpdated() {
        return read(reading -> filtered(reading).getRowsUpdated(), counts -> counts.map(Count::value));
    }

    @Override
    public <T> Flux<T> map(BiFunction<Row, RowMetadata, ? extends T> mapper) {
        Objects.requireNonNull(mapper, "mapper");
        return read(
                reading -> filtered(reading).map((row, metadata) -> reading.map(mapper, row, metadata)),
                counts -> withoutRows(counts).thenMany(Flux.empty()));
    }

    @Override
    public <T> Flux<T> map(Function<? super Readable, ? extends T> mapper) {
        Objects.requireNonNull(mapper, "mapper");
        return read(
                reading -> filtered(reading).map(row -> reading.map(Function::apply, mapper, row)),
                counts -> withoutRows(counts).thenMany(Flux.empty()));
    }

    /** Each inner stream is subscribed to while its segment is valid, and none holds up the link by waiting for a turn. */
    @Override
    public <T> Flux<T> flatMap(Function<Segment, ? extends Publisher<? extends T>> mapper) {
        Objects.requireNonNull(mapper, "mapper");
        if (execution.streams()) {
            return read(
                    reading -> filtered(reading).flatMap(segment -> mapper.apply(reading.note(segment))),
                    counts -> withoutRows(counts).concatMap(mapper));
        }
        return this.<Publisher<? extends T>>read(
                        reading -> filtered(reading)
                                .flatMap(segment ->
                                        Mono.just(reading.map(Function::apply, mapper, reading.note(segment)))),
                        counts -> withoutRows(counts).map(mapper))
                .flatMapSequential(Function.identity(), Integer.MAX_VALUE);
    }

    private Result filtered(Reading<?> reading) {
        Predicate<Segment> predicate = filter;
        return predicate == null ? delegate : delegate.filter(segment -> predicate.test(reading.note(segment)));
    }

    private Flux<Count> withoutRows(Flux<Count> counts) {
        return execution.givesNoRows()
                ? counts
                : counts.thenMany(Flux.error(() -> Refusals.readTooLate(execution.scope)));
    }

    /**
     * @param fromDriver what the subscriber asked of the driver's result
     * @param fromDrained the same, of what is left once the engine has read it
     */
    private <T> Flux<T> read(
            Function<Reading<T>, Publisher<?>> fromDriver, Function<Flux<Count>, Flux<T>> fromDrained) {
        return new Flux<>() {
            @Override
            public void subscribe(CoreSubscriber<? super T> subscriber) {
                if (whole.take()) {
                    new Reading<T>(subscriber, execution).start(fromDriver);
                    return;
                }
                Mono<Long> left = whole.drained();
                if (left == null) {
                    Operators.error(subscriber, new IllegalStateException("A result can be read only once."));
                } else {
                    Flux<Count> counts = left.flux().map(Count::new);
                    fromDrained
                            .apply(filter == null ? counts : counts.filter(filter))
                            .subscribe(subscriber);
                }
            }
        };
    }
}
