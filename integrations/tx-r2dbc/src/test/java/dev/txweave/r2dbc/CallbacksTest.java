package dev.txweave.r2dbc;

import static dev.txweave.TransactionOutcome.COMMITTED;
import static dev.txweave.TransactionOutcome.ROLLED_BACK;
import static dev.txweave.r2dbc.Woven.nested;
import static dev.txweave.r2dbc.Woven.notSupported;
import static dev.txweave.r2dbc.Woven.required;
import static dev.txweave.r2dbc.Woven.requiresNew;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.AfterCommitException;
import dev.txweave.Registration;
import dev.txweave.TransactionPhase;
import dev.txweave.Transactions;
import dev.txweave.micrometer.MicrometerTransactions;
import io.micrometer.core.instrument.observation.DefaultMeterObservationHandler;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.micrometer.observation.ObservationRegistry;
import java.time.Duration;
import java.util.function.Consumer;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Schedulers;

class CallbacksTest extends OnDatabase {

    private Mono<Void> listen(String who) {
        return ReactiveTransactions.current()
                .doOnNext(status -> {
                    status.afterCompletion(outcome -> hear(who + " " + outcome));
                    status.afterRollback(() -> hear(who + " after rollback"));
                    status.afterCommit(() -> hear(who + " after commit").delaySubscription(Duration.ofMillis(2)));
                    status.beforeCommit(() -> hear(who + " before commit"));
                })
                .then();
    }

    @OnEach(Driver.H2)
    void thePhasesRunInOrderBeforeTheSubscriberHears() {
        await(required(listen("outer")
                        .then(nested(listen("undone").then(fail())).onErrorComplete()))
                .then(hear("subscriber")));

        assertThat(heard)
                .containsExactly(
                        "outer before commit",
                        "outer after commit",
                        "outer COMMITTED",
                        "undone ROLLED_BACK",
                        "undone after rollback",
                        "subscriber");
    }

    @OnEach(Driver.H2)
    void aRollbackAndAScopeWithNoTransactionRunTheirs() {
        errorOf(required(listen("failed").then(fail())));
        await(notSupported(notSupported(listen("none")).then(hear("body"))));

        assertThat(heard)
                .containsExactly(
                        "failed ROLLED_BACK",
                        "failed after rollback",
                        "body",
                        "none before commit",
                        "none after commit",
                        "none COMMITTED");
    }

    @OnEach
    void aBeforeCommitCallbackWritesInTheTransactionAndCanVeto() {
        await(manager.mono(DEFAULT, status -> {
            status.beforeCommit(() -> insert("outbox").doOnNext(name -> status.beforeCommit(() -> insert("added"))));
            return insert("kept");
        }));
        assertThat(errorOf(manager.mono(DEFAULT, status -> {
                    status.beforeCommit(() -> insert("vetoed").then(fail()));
                    return insert("lost");
                })))
                .isSameAs(boom);
        await(manager.mono(DEFAULT, status -> {
            status.beforeCommit(() -> Mono.fromRunnable(status::setRollbackOnly));
            return insert("quietly lost");
        }));

        assertThat(rows()).containsExactly("added", "kept", "outbox");
    }

    @OnEach
    void anAfterCommitCallbackStandsApartFromEveryTransaction() {
        Mono<Void> inner = requiresNew(ReactiveTransactions.current()
                .doOnNext(status -> status.afterCommit(() -> insert("alone").then(required(insert("own")))))
                .then());

        assertThat(errorOf(required(insert("lost").then(inner).then(fail())))).isSameAs(boom);
        assertThat(rows()).containsExactly("alone", "own");
    }

    @OnEach(Driver.H2)
    void afterCommitFailuresArriveTogetherAndTheRestStillRun() {
        Mono<String> work = manager.mono(DEFAULT, status -> {
            status.afterCommit(this::fail);
            status.afterCommit(() -> {
                throw new IllegalStateException("second");
            });
            status.afterCompletion(outcome -> fail());
            status.afterCompletion(this::hear);
            return insert("kept");
        });

        assertThat(Log.during(() -> assertThat(errorOf(work.doOnNext(heard::add)))
                        .isInstanceOf(AfterCommitException.class)
                        .hasCause(boom)
                        .hasMessageContaining("2 of its after-commit")))
                .contains("An after-completion callback");
        assertThat(heard).containsExactly(COMMITTED);
        assertThat(rows()).containsExactly("kept");
    }

    private record Placed(String name) {}

    @OnEach({Driver.H2, Driver.POSTGRESQL})
    void eventsReachTheirListenersAtTheirPhaseAndOffTheEventLoop() {
        Consumer<Placed> listener = event -> heard.add(event.name + rows() + Schedulers.isInNonBlockingThread());
        try (Registration committed =
                        Transactions.subscribe(Placed.class, TransactionPhase.AFTER_COMMIT, true, listener);
                Registration rolledBack = Transactions.subscribe(
                        Placed.class, TransactionPhase.AFTER_ROLLBACK, event -> heard.add(ROLLED_BACK))) {
            await(ReactiveTransactions.publish(new Placed("none")).subscribeOn(Schedulers.parallel()));
            await(required(ReactiveTransactions.publish(new Placed("kept")).then(insert("a"))));
            errorOf(required(ReactiveTransactions.publish(new Placed("lost")).then(fail())));
        }

        assertThat(heard).containsExactly("none[]false", "kept[a]false", ROLLED_BACK);
    }

    @OnEach(Driver.H2)
    void aCallbackThatThrowsWhatReactorDeemsFatalStillEndsTheTransaction() {
        LinkageError fatal = new NoClassDefFoundError("absent");
        Mono<Void> work = manager.mono(DEFAULT, status -> {
            status.beforeCommit(() -> Mono.delay(Duration.ofMillis(5)));
            status.beforeCommit(() -> {
                throw fatal;
            });
            return insert("lost").then();
        });

        assertThat(errorOf(work)).isSameAs(fatal);
        assertThat(rows()).isEmpty();
    }

    @OnEach(Driver.H2)
    void aListenerThatThrowsWhatReactorDeemsFatalStillEndsTheTransaction() {
        LinkageError fatal = new NoClassDefFoundError("absent");
        Consumer<Placed> listener = event -> {
            throw fatal;
        };
        Mono<Void> placed = ReactiveTransactions.publish(new Placed("any"));

        try (Registration early = Transactions.subscribe(Placed.class, TransactionPhase.BEFORE_COMMIT, listener)) {
            assertThat(errorOf(required(insert("lost").then(placed)))).isSameAs(fatal);
        }
        try (Registration late = Transactions.subscribe(Placed.class, TransactionPhase.AFTER_COMMIT, listener)) {
            assertThat(errorOf(required(insert("kept").then(placed))))
                    .isInstanceOf(AfterCommitException.class)
                    .hasCause(fatal);
        }
        assertThat(rows()).containsExactly("kept");
    }

    @OnEach(Driver.H2)
    void micrometerTimesATransactionThatEndsOnAnotherThreadAndLeavesNothingOnEither() {
        SimpleMeterRegistry meters = new SimpleMeterRegistry();
        ObservationRegistry registry = ObservationRegistry.create();
        registry.observationConfig().observationHandler(new DefaultMeterObservationHandler(meters));
        configure(options -> options.listener(MicrometerTransactions.listener(registry)));

        await(required(insert("a").delayElement(Duration.ofMillis(5))));
        errorOf(required(Mono.delay(Duration.ofMillis(5)).then(fail())));

        assertThat(registry.getCurrentObservation()).isNull();
        assertThat(meters.get("txweave.transaction")
                        .tags("outcome", "committed")
                        .timer()
                        .count())
                .isEqualTo(1);
        assertThat(meters.get("txweave.transaction")
                        .tags("outcome", "rolled_back", "error", "Failure")
                        .timer()
                        .count())
                .isEqualTo(1);
    }

    @OnEach(Driver.H2)
    void aFailureBehindTheValueThatWasTakenIsLogged() {
        for (int count = 1; count <= 2; count++) {
            Flux<Integer> values = Flux.range(1, count);
            Flux<Integer> work = manager.flux(DEFAULT, status -> {
                status.afterCommit(this::fail);
                return values;
            });

            assertThat(Log.during(() -> assertThat(await(work.next())).isEqualTo(1)))
                    .contains("had cancelled", "AfterCommitException");
        }
    }

    @OnEach(Driver.H2)
    void afterCommitCallbacksCanStillWriteOnceTheScopeAroundIsCancelled() {
        Sinks.Empty<Void> resumed = Sinks.empty();
        Disposable subscription = notSupported(manager.mono(DEFAULT, status -> {
                    status.afterCommit(() -> hear("stalled").then(resumed.asMono()));
                    status.afterCommit(() -> insert("announced").doOnNext(heard::add));
                    return insert("kept");
                }))
                .subscribe();
        await(onceStalled());
        subscription.dispose();
        resumed.tryEmitEmpty();

        eventually(() -> heard.contains("announced"), "the second callback has run");
        assertThat(rows()).containsExactly("announced", "kept");
    }
}
