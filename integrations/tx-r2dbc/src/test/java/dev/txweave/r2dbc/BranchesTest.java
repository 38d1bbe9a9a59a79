package dev.txweave.r2dbc;

import static dev.txweave.r2dbc.Woven.nested;
import static dev.txweave.r2dbc.Woven.notSupported;
import static dev.txweave.r2dbc.Woven.required;
import static dev.txweave.r2dbc.Woven.requiresNew;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.IllegalTransactionStateException;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.Result;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Schedulers;

class BranchesTest extends OnDatabase {

    private Mono<String> twoWrites(String name, boolean fails) {
        return insert(name + "1")
                .delayElement(Duration.ofMillis(3))
                .then(insert(name + "2"))
                .then(fails ? fail() : Mono.just(name));
    }

    @OnEach
    void concurrentNestedScopesEachStandAlone() {
        await(required(Flux.merge(
                        nested(twoWrites("a", false)),
                        nested(twoWrites("b", true)).onErrorComplete(),
                        twoWrites("plain", false),
                        nested(Flux.merge(nested(twoWrites("c", true)).onErrorComplete(), twoWrites("d", false))
                                .then()))
                .then()));

        assertThat(rows()).containsExactly("a1", "a2", "d1", "d2", "plain1", "plain2");
    }

    @OnEach
    void aBranchBesideAScopeThatStandsApartStaysInTheOuterTransaction() {
        Mono<Object> body = Flux.merge(
                        requiresNew(twoWrites("new", false)),
                        notSupported(twoWrites("none", false)),
                        twoWrites("outer", false))
                .then(fail());

        assertThat(errorOf(required(body))).isSameAs(boom);
        assertThat(rows()).containsExactly("new1", "new2", "none1", "none2");
    }

    @OnEach
    void concurrentFirstUsesShareOneConnection() {
        await(required(Flux.range(0, 20).flatMap(n -> insert("row " + n).subscribeOn(Schedulers.boundedElastic())))
                .then());

        assertThat(rows()).hasSize(20);
        assertThat(tap.calls).filteredOn("beginTransaction"::equals).hasSize(1);
    }

    @OnEach
    void aWriteForEachOf2000RowsCompletes() {
        await(required(numbers(2000).concatMap(this::insert).then()));

        assertThat(rows()).hasSize(2000);
    }

    @OnEach
    void aWriteForEachSegmentCompletes() {
        await(required(connected(connection -> Flux.from(
                                connection.createStatement(driver.numbers(400)).execute())
                        .flatMap(result -> result.flatMap(segment -> segment instanceof Result.RowSegment row
                                ? Mono.<String>fromSupplier(
                                                () -> String.valueOf(row.row().get(0)))
                                        .flatMap(this::insert)
                                : Mono.empty())))
                .then()));

        assertThat(rows()).hasSize(400);
    }

    @OnEach
    void aThousandStatementsCanWaitAtOnce() {
        Tap.Gate first = tap.hold("execute");
        CompletableFuture<Long> count = required(Flux.range(0, 1000)
                        .flatMap(n -> insert("row " + n), 1000)
                        .count())
                .toFuture();
        first.awaitArrival();
        first.open();

        assertThat(await(Mono.fromFuture(count))).isEqualTo(1000);
        assertThat(rows()).hasSize(1000);
    }

    @OnEach
    void aNestedScopeThatWaitsForOuterWorkIsNamed() {
        configure(options -> options.maxWait(MAX_WAIT));
        Sinks.Empty<Void> outerDone = Sinks.empty();
        Mono<Void> inner = nested(insert("inner").then(hear("stalled")).then(outerDone.asMono()));
        Mono<String> outer = onceStalled().then(insert("outer")).doOnNext(name -> outerDone.tryEmitEmpty());

        assertThat(errorAfter(MAX_WAIT, required(Mono.when(inner, outer))))
                .isInstanceOf(IllegalTransactionStateException.class)
                .hasMessageContainingAll("NESTED scope dev.txweave.r2dbc.Woven.nested", "maxWait (45000 ms)");
        assertThat(rows()).isEmpty();
    }

    @OnEach
    void aConnectionFromOutsideANestedScopeWorksInsideIt() {
        await(required(connected(connection -> nested(
                                Flux.from(insertion(connection, "undone").execute())
                                        .flatMap(Result::getRowsUpdated)
                                        .then(fail()))
                        .onErrorComplete())
                .then(insert("kept"))));

        assertThat(rows()).containsExactly("kept");
    }

    @OnEach
    void aScopeThatIsLeftRunningIsNotHalfCommitted() {
        List<Mono<Object>> halves = List.of(
                required(insert("half").then(stall())),
                nested(insert("half").then(stall())),
                nested(numbers(1).then(stall())));
        for (Mono<Object> half : halves) {
            heard.clear();
            Mono<Void> body = Mono.deferContextual(context -> {
                half.contextWrite(context).subscribe();
                return onceStalled();
            });

            assertThat(errorOf(required(insert("outer").then(body)))).hasMessageContaining("still running");
            assertThat(rows()).isEmpty();
        }
    }

    @OnEach
    void scopesWithNoSqlTouchNothing() {
        assertThat(await(required(nested(requiresNew(Mono.just("value")))))).isEqualTo("value");
        assertThat(errorOf(required(fail()))).isSameAs(boom);
        assertThat(tap.opened).isEmpty();

        await(required(
                insert("a").then(nested(Mono.empty())).then(nested(fail()).onErrorComplete())));
        assertThat(tap.calls).containsExactly("beginTransaction", "execute", "commitTransaction");
    }

    @OnEach(Driver.H2)
    void twoManagersDoNotSeeEachOthersTransactions() {
        R2dbcTransactionManager other = R2dbcTransactionManager.create(pool);
        Mono<Object> theirs = other.mono(
                DEFAULT,
                status -> insert("ours")
                        .then(Flux.usingWhen(
                                        other.connectionFactory().create(),
                                        connection -> Flux.from(insertion(connection, "theirs")
                                                        .execute())
                                                .flatMap(Result::getRowsUpdated),
                                        Connection::close)
                                .then(manager.currentStatus())
                                .map(ReactiveTransactionStatus::name)));

        assertThat(errorOf(required(theirs.doOnNext(heard::add).then(fail())))).isSameAs(boom);
        assertThat(heard).containsExactly("dev.txweave.r2dbc.Woven.required");
        assertThat(rows()).containsExactly("theirs");
    }
}
