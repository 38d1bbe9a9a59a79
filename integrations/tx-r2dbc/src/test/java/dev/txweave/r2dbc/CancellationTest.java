package dev.txweave.r2dbc;

import static dev.txweave.TransactionOutcome.COMMITTED;
import static dev.txweave.TransactionOutcome.ROLLED_BACK;
import static dev.txweave.r2dbc.Woven.nested;
import static dev.txweave.r2dbc.Woven.notSupported;
import static dev.txweave.r2dbc.Woven.readOnly;
import static dev.txweave.r2dbc.Woven.required;
import static dev.txweave.r2dbc.Woven.requiresNew;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.UnexpectedRollbackException;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.R2dbcRollbackException;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CancellationException;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

class CancellationTest extends OnDatabase {

    @OnEach
    void aCancelBetweenTwoWritesLeavesNeither() {
        Disposable subscription =
                required(insert("first").then(stall()).then(insert("second"))).subscribe();
        await(onceStalled());
        subscription.dispose();

        awaitRest();
        assertThat(rows()).isEmpty();
        assertThat(outcomes).containsExactly(ROLLED_BACK);
    }

    @OnEach
    void aCancelDuringBeginFinishesItAndRollsBack() {
        usePool(schema.connections(), 1);
        Tap.Gate begin = tap.hold("beginTransaction");
        Disposable subscription = required(insert("cancelled")).subscribe();
        begin.awaitArrival();
        subscription.dispose();
        assertThat(tap.calls).containsExactly("beginTransaction");
        begin.open();

        awaitRest();
        assertThat(tap.calls).containsExactly("beginTransaction", "rollbackTransaction");
        await(notSupported(insert("next borrower")));
        assertThat(rows()).containsExactly("next borrower");
    }

    @OnEach({Driver.POSTGRESQL, Driver.MARIADB, Driver.MYSQL})
    void aCancelWhileBeginIsOnTheWireDoesNotLoseTheNextBorrowersWrite() throws IOException {
        Relay relay = useRelay();
        relay.at("BEGIN", Relay.Action.HOLD);
        Disposable subscription = required(insert("cancelled")).subscribe();
        relay.awaitArrival();
        subscription.dispose();
        relay.release();

        await(notSupported(insert("next borrower")));
        assertThat(rows()).containsExactly("next borrower");
        assertThat(tap.opened).hasSize(1);
    }

    @OnEach
    void aCancelDuringCommitIsTooLateAndEveryoneElseHears() {
        Tap.Gate commit = tap.hold("commitTransaction");
        Disposable subscription = manager.mono(DEFAULT, status -> {
                    status.afterCommit(() -> hear("after commit"));
                    status.afterCompletion(this::hear);
                    return insert("kept");
                })
                .subscribe(heard::add);
        commit.awaitArrival();

        String log = Log.during(() -> {
            subscription.dispose();
            commit.open();
            eventually(() -> Log.soFar().contains("is committed"), "the log has heard");
        });

        assertThat(log).contains("cancelled too late");
        assertThat(heard).containsExactly("after commit", COMMITTED);
        assertThat(outcomes).containsExactly(COMMITTED);
        assertThat(rows()).containsExactly("kept");
    }

    @OnEach({Driver.POSTGRESQL, Driver.MARIADB, Driver.MYSQL})
    void aCancelWhileCommitIsOnTheWireCommits() throws IOException {
        Relay relay = useRelay();
        relay.at("COMMIT", Relay.Action.HOLD);
        Disposable subscription = required(insert("kept")).subscribe();
        relay.awaitArrival();
        subscription.dispose();
        relay.release();

        awaitRest();
        assertThat(outcomes).containsExactly(COMMITTED);
        assertThat(rows()).containsExactly("kept");
    }

    @OnEach
    void aFailureAfterTheCancelIsLogged() {
        Sinks.Empty<Object> answer = Sinks.empty();
        tap.once("commitTransaction", real -> hear("stalled").thenMany(answer.asMono()));
        Disposable subscription = required(insert("lost")).subscribe();
        await(onceStalled());
        subscription.dispose();

        String log = Log.during(() -> {
            answer.tryEmitError(new R2dbcRollbackException("conflict", "40001"));
            eventually(() -> Log.soFar().contains("conflict"), "the log has heard");
        });

        assertThat(log).contains("Woven.required had cancelled");
        assertThat(rows()).isEmpty();
    }

    @OnEach
    void aCancelWhileThePoolIsEmptyEndsAtOnceAndTheLoanGoesBack() {
        usePool(schema.connections(), 1);
        Connection only = await(pool.create());
        required(insert("cancelled")).subscribe().dispose();
        assertThat(outcomes).containsExactly(ROLLED_BACK);
        await(Mono.from(only.close()));

        await(required(insert("next")));
        assertThat(rows()).containsExactly("next");
    }

    @OnEach
    void takingOneValueKeepsAllRows() {
        assertThat(await(required(Flux.just("a", "b", "c").concatMap(this::insert))
                        .next()))
                .isEqualTo("a");
        assertThat(rows()).containsExactly("a", "b", "c");

        Flux<String> joined = required(Flux.just("d", "e").concatMap(this::insert));
        assertThat(await(required(joined.take(1)).collectList())).containsExactly("d");
        assertThat(rows()).containsExactly("a", "b", "c", "d", "e");
    }

    @OnEach
    void aJoinedCallThatIsCancelledAfterAWriteDoomsTheTransaction() {
        for (boolean onJoinedFailure : List.of(true, false)) {
            configure(options -> options.rollbackOnJoinedFailure(onJoinedFailure));
            heard.clear();
            Mono<Object> half = required(insert("half").then(stall())).takeUntilOther(onceStalled());

            assertThat(errorOf(required(half.then(insert("after")))))
                    .isInstanceOf(UnexpectedRollbackException.class)
                    .hasCauseInstanceOf(CancellationException.class);
            assertThat(rows()).isEmpty();
        }
    }

    @OnEach
    void aJoinedCallThatHasOnlyReadMayBeCancelled() {
        Mono<Object> reader = required(numbers(3).then(stall())).takeUntilOther(onceStalled());

        await(required(
                readOnly(numbers(500)).next().flatMap(this::insert).then(reader).then(insert("after"))));

        assertThat(rows()).containsExactly("1", "after");
    }

    @OnEach
    void aCancelledNestedScopeLosesItsOwnWorkAlone() {
        Mono<Object> half = nested(insert("half").then(stall())).takeUntilOther(onceStalled());

        await(required(insert("before").then(half).then(insert("after"))));

        assertThat(rows()).containsExactly("after", "before");
    }

    @OnEach
    void aCancelReachesEveryScopeInside() {
        Disposable subscription = required(insert("outer")
                        .then(nested(
                                insert("nested").then(requiresNew(insert("new").then(stall()))))))
                .subscribe();
        await(onceStalled());
        subscription.dispose();

        awaitRest();
        assertThat(rows()).isEmpty();
        assertThat(outcomes).containsExactly(ROLLED_BACK, ROLLED_BACK);
    }

    @OnEach
    void aCancelDuringABeforeCommitCallbackRollsBack() {
        Disposable subscription = manager.mono(DEFAULT, status -> {
                    status.beforeCommit(this::stall);
                    return insert("lost");
                })
                .subscribe();
        await(onceStalled());
        subscription.dispose();

        awaitRest();
        assertThat(rows()).isEmpty();
    }
}
