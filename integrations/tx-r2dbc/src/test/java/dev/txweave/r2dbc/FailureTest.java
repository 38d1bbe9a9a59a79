package dev.txweave.r2dbc;

import static dev.txweave.TransactionOutcome.COMMITTED;
import static dev.txweave.TransactionOutcome.ROLLED_BACK;
import static dev.txweave.TransactionOutcome.UNKNOWN;
import static dev.txweave.r2dbc.Woven.nested;
import static dev.txweave.r2dbc.Woven.required;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.CommitOutcomeUnknownException;
import dev.txweave.TransactionException;
import dev.txweave.TransactionSystemException;
import dev.txweave.UnexpectedRollbackException;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionFactory;
import io.r2dbc.spi.ConnectionFactoryMetadata;
import io.r2dbc.spi.R2dbcDataIntegrityViolationException;
import io.r2dbc.spi.R2dbcException;
import io.r2dbc.spi.R2dbcNonTransientResourceException;
import io.r2dbc.spi.R2dbcRollbackException;
import io.r2dbc.spi.Result;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Schedulers;

class FailureTest extends OnDatabase {

    @OnEach
    void aSwallowedFailureOfAJoinedCallIsAnUnexpectedRollback() {
        Mono<Object> inner = required(insert("half").then(fail())).onErrorComplete();

        assertThat(errorOf(required(inner.then(insert("after")))))
                .isInstanceOf(UnexpectedRollbackException.class)
                .hasCause(boom);
        assertThat(rows()).isEmpty();
    }

    @OnEach
    void aCheckedErrorSignalRollsBack() {
        Mono<Object> body = insert("first").then(Mono.never().timeout(Duration.ofMillis(10)));

        assertThat(errorOf(required(body))).isInstanceOf(TimeoutException.class);
        assertThat(rows()).isEmpty();
    }

    @OnEach
    void aSwallowedErrorCommitsTheRestOnlyIfTheDatabaseCan() {
        Throwable error = errorOf(required(insert("a").then(insert("a").onErrorComplete())));

        if (driver == Driver.POSTGRESQL) {
            assertThat(error)
                    .isInstanceOf(UnexpectedRollbackException.class)
                    .hasCauseInstanceOf(R2dbcDataIntegrityViolationException.class);
            assertThat(rows()).isEmpty();
        } else {
            assertThat(error).isNull();
            assertThat(rows()).containsExactly("a");
        }
    }

    @OnEach
    void aNestedScopeRecoversFromTheDatabasesError() {
        await(required(insert("a")
                .then(nested(insert("undone").then(insert("a"))).onErrorComplete())
                .then(insert("b"))));

        assertThat(rows()).containsExactly("a", "b");
    }

    @OnEach(Driver.POSTGRESQL)
    void anErrorThatIsSwallowedInsideANestedScopeUndoesThatScopeAlone() {
        Mono<String> inner = nested(insert("undone").then(insert("a").onErrorComplete()));

        await(required(insert("a")
                .then(inner.onErrorResume(error -> hear(error).thenReturn("")))
                .then(insert("b"))));

        assertThat(heard).singleElement().isInstanceOf(UnexpectedRollbackException.class);
        assertThat(rows()).containsExactly("a", "b");
    }

    /** Two transactions that take the two accounts in opposite orders, the first time that they run. */
    private List<Throwable> deadlock(Function<Mono<?>, Mono<?>> scope, Function<String, Mono<?>> second) {
        List<Sinks.Empty<Void>> locked = List.of(Sinks.empty(), Sinks.empty());
        return await(Flux.just(1, 2)
                .flatMap(id -> scope.apply(insert("before " + id)
                                .then(update("update account set n = n + 1 where id = " + id))
                                .doOnNext(count -> locked.get(id - 1).tryEmitEmpty())
                                .then(locked.get(2 - id).asMono())
                                .publishOn(Schedulers.boundedElastic())
                                .then(second.apply("update account set n = n + 1 where id = " + (3 - id)))
                                .then(insert("after " + id)))
                        .then(Mono.<Throwable>empty())
                        .onErrorResume(Mono::just))
                .collectList());
    }

    private void assertOneIsWholeAndOneIsGone(List<Throwable> errors) {
        assertThat(errors).singleElement().isInstanceOf(TransactionException.class);
        assertThat(rows()).isIn(List.of("after 1", "before 1"), List.of("after 2", "before 2"));
        assertThat(schema.column("select n from account where id <= 2")).containsExactly("1", "1");
    }

    @OnEach({Driver.H2, Driver.MARIADB, Driver.MYSQL})
    void aSwallowedDeadlockDoesNotCommitTheLaterHalf() {
        List<Throwable> errors = deadlock(
                work -> required(work.onErrorComplete()), sql -> update(sql).onErrorComplete());

        assertOneIsWholeAndOneIsGone(errors);
        assertThat(errors.get(0)).isInstanceOf(UnexpectedRollbackException.class);
    }

    @OnEach({Driver.MARIADB, Driver.MYSQL})
    void aDeadlockInAResultThatNobodyReadsIsSeen() {
        assertOneIsWholeAndOneIsGone(deadlock(
                Woven::required,
                sql -> connected(c -> c.createStatement(sql).execute()).then()));
    }

    @OnEach({Driver.MARIADB, Driver.MYSQL})
    void aDeadlockThatIsFilteredOutIsSeen() {
        assertOneIsWholeAndOneIsGone(deadlock(
                Woven::required,
                sql -> connected(c -> Flux.from(c.createStatement(sql).execute())
                                .flatMap(result -> result.filter(segment -> !(segment instanceof Result.Message))
                                        .getRowsUpdated()))
                        .then()));
    }

    @OnEach({Driver.MARIADB, Driver.MYSQL})
    void aDeadlockThatIsTakenForAValueIsSeen() {
        assertOneIsWholeAndOneIsGone(deadlock(
                Woven::required,
                sql -> connected(c -> Flux.from(c.createStatement(sql).execute())
                                .flatMap(result -> result.flatMap(segment -> Mono.just("fine"))))
                        .then()));
    }

    @OnEach({Driver.MARIADB, Driver.MYSQL})
    void aDeadlockThatANestedScopeWasToContainLosesTheWholeTransaction() {
        assertOneIsWholeAndOneIsGone(
                deadlock(Woven::required, sql -> nested(update(sql)).onErrorComplete()));
    }

    @OnEach({Driver.MARIADB, Driver.MYSQL})
    void theRestOfABatchDoesNotCommitAloneAfterADeadlock() {
        assertOneIsWholeAndOneIsGone(deadlock(
                Woven::required,
                sql -> connected(c -> Flux.from(c.createBatch()
                                        .add(sql)
                                        .add("insert into account values (" + (sql.endsWith("1") ? 11 : 12) + ", 0)")
                                        .execute())
                                .concatMapDelayError(Result::getRowsUpdated))
                        .onErrorComplete()
                        .then()));
        assertThat(schema.column("select id from account where id > 2")).hasSize(1);
    }

    @OnEach({Driver.MARIADB, Driver.MYSQL})
    void laterBindingsDoNotCommitAloneAfterADeadlock() {
        assertOneIsWholeAndOneIsGone(deadlock(
                Woven::required,
                sql -> connected(c -> Flux.from(c.createStatement(
                                                "insert into account values (?, 1) on duplicate key update n = n + 1")
                                        .bind(0, sql.endsWith("1") ? 1 : 2)
                                        .add()
                                        .bind(0, sql.endsWith("1") ? 11 : 12)
                                        .execute())
                                .concatMapDelayError(Result::getRowsUpdated))
                        .onErrorComplete()
                        .then()));
        assertThat(schema.column("select id from account where id > 2")).hasSize(1);
    }

    @OnEach({Driver.MARIADB, Driver.MYSQL})
    void anOrdinaryErrorInABatchLeavesTheTransactionAlive() {
        usePool(schema.connections(), 1);
        Flux<Long> batch = connected(
                c -> Flux.from(insertion(c, "b").add().bind(0, "a").execute()).concatMap(Result::getRowsUpdated));

        await(required(insert("a").thenMany(batch).onErrorComplete().then(insert("c"))));

        assertThat(rows()).containsExactly("a", "b", "c");
        assertThat(await(query("select @@autocommit + 0").single())).isEqualTo("1");
        assertThat(tap.opened).hasSize(1);
    }

    @OnEach
    void aDeadlockIsRetried() {
        assertThat(deadlock(Woven::retried, this::update)).isEmpty();

        assertThat(schema.column("select n from account")).containsExactly("2", "2");
        assertThat(rows()).hasSize(4);
        assertThat(outcomes).contains(ROLLED_BACK).filteredOn(COMMITTED::equals).hasSize(2);
    }

    @OnEach(Driver.H2)
    void retriesAreCountedAndOnlyForConflictsAndTheLostAttemptsEmitNothing() {
        configure(options -> options.retryBackoff(Duration.ZERO, Duration.ZERO));
        R2dbcException conflict = new R2dbcRollbackException("conflict", "40001");
        assertThat(errorOf(Woven.retried(hear("ran").then(Mono.error(conflict)))))
                .isSameAs(conflict);
        assertThat(errorOf(Woven.retried(hear("other").then(fail())))).isSameAs(boom);
        assertThat(heard).containsExactly("ran", "ran", "ran", "ran", "ran", "ran", "other");

        AtomicInteger attempts = new AtomicInteger();
        Flux<String> second = manager.flux(
                DEFAULT.toBuilder().retries(1).build(),
                status -> insert("attempt " + attempts.incrementAndGet())
                        .concatWith(attempts.get() == 1 ? Mono.error(conflict) : Mono.empty()));
        assertThat(await(second.collectList())).containsExactly("attempt 2");
        assertThat(rows()).containsExactly("attempt 2");
    }

    @OnEach({Driver.POSTGRESQL, Driver.MARIADB, Driver.MYSQL})
    void aLinkThatIsLostAfterTheCommitIsAnUnknownOutcome() throws IOException {
        useRelay().at("COMMIT", Relay.Action.CUT_AFTER);

        assertThat(errorOf(Woven.retried(insert("kept")))).isInstanceOf(CommitOutcomeUnknownException.class);
        assertThat(outcomes).containsExactly(UNKNOWN);
        await(required(insert("next")));
        assertThat(rows()).containsExactly("kept", "next");
    }

    @OnEach({Driver.POSTGRESQL, Driver.MARIADB, Driver.MYSQL})
    void aLinkThatIsLostWithTheCommitIsAnUnknownOutcome() throws IOException {
        useRelay().at("COMMIT", Relay.Action.CUT_BEFORE);

        assertThat(errorOf(required(insert("lost")))).isInstanceOf(CommitOutcomeUnknownException.class);
        assertThat(rows()).isEmpty();
    }

    @OnEach(Driver.H2)
    void aCommitWhoseAnswerIsLostIsAnUnknownOutcomeAndRunsNeitherCallback() {
        tap.once(
                "commitTransaction",
                real -> real.thenMany(Mono.error(new R2dbcNonTransientResourceException("lost", "08006"))));

        assertThat(errorOf(manager.mono(DEFAULT, status -> {
                    status.afterCommit(() -> hear("committed"));
                    status.afterRollback(() -> hear("rolled back"));
                    status.afterCompletion(this::hear);
                    return insert("kept");
                })))
                .isInstanceOf(CommitOutcomeUnknownException.class);
        assertThat(heard).containsExactly(UNKNOWN);
        assertThat(rows()).containsExactly("kept");
    }

    @OnEach({Driver.POSTGRESQL, Driver.MARIADB, Driver.MYSQL})
    void aLinkThatIsLostEarlierIsARollbackEvenIfThatIsSwallowed() throws IOException {
        useRelay().at("update account", Relay.Action.CUT_AFTER);

        assertThat(errorOf(required(
                        insert("lost").then(update("update account set n = 1").onErrorComplete()))))
                .isInstanceOf(UnexpectedRollbackException.class);
        await(required(insert("next")));
        assertThat(rows()).containsExactly("next");
    }

    @OnEach(Driver.POSTGRESQL)
    void aCommitThatTheDatabaseRefusesIsKnownToBeRolledBack() {
        schema.execute("create table deferred(n int unique deferrable initially deferred)");

        assertThat(errorOf(required(insert("lost").then(update("insert into deferred values (1), (1)")))))
                .isInstanceOf(TransactionSystemException.class)
                .hasMessageContaining("Nothing was committed");
        assertThat(rows()).isEmpty();
        assertThat(outcomes).containsExactly(ROLLED_BACK);
    }

    @OnEach
    void aTransactionThatAnotherBorrowerLeftOpenIsNotJoined() {
        ConnectionFactory careless = schema.connections();
        Connection left = await(Mono.from(careless.create()));
        await(Mono.from(left.beginTransaction())
                .thenMany(insertion(left, "theirs").execute())
                .flatMap(Result::getRowsUpdated)
                .then());
        usePool(
                new ConnectionFactory() {
                    @Override
                    public Publisher<Connection> create() {
                        return Mono.just(left);
                    }

                    @Override
                    public ConnectionFactoryMetadata getMetadata() {
                        return careless.getMetadata();
                    }
                },
                1);

        await(required(insert("ours")));

        assertThat(rows()).containsExactly("ours");
    }

    @OnEach(Driver.H2)
    void whatReactorThrowsInsteadOfSignallingStillEndsTheTransaction() {
        LinkageError fatal = new NoClassDefFoundError("absent");

        assertThat(errorOf(required(insert("lost").map(name -> {
                    throw fatal;
                }))))
                .isSameAs(fatal);
        assertThat(rows()).isEmpty();
    }

    @OnEach({Driver.H2, Driver.MARIADB, Driver.MYSQL})
    void workAfterDdlIsStillRolledBack() {
        Mono<Object> body = insert("committed by the DDL")
                .then(update("drop table if exists absent"))
                .then(update("create table t" + System.nanoTime() + "(n int)"))
                .then(insert("later"))
                .then(fail());

        assertThat(Log.during(() -> assertThat(errorOf(required(body))).isSameAs(boom)))
                .contains("runs DDL");
        assertThat(rows()).containsExactly("committed by the DDL");
    }

    @OnEach({Driver.MARIADB, Driver.MYSQL})
    void workAfterARoutineThatCommitsIsStillRolledBackAlsoWhereTheServerHasNoVariableToAsk() {
        schema.execute("create or replace procedure commits() commit");
        for (String product : List.of("MariaDB", "MySQL")) {
            schema.reset();
            tap.product = product;
            Mono<Object> body = insert("a")
                    .then(insert("a").onErrorComplete())
                    .then(update("call commits()"))
                    .then(insert("later"))
                    .then(fail());

            assertThat(Log.during(() -> assertThat(errorOf(required(body))).isSameAs(boom)))
                    .contains("A stored routine");
            assertThat(rows()).containsExactly("a");
        }
    }

    @OnEach(Driver.POSTGRESQL)
    void aDatabaseThatIsNotKnownIsAskedWhetherItHasAborted() {
        tap.product = "Other";

        assertThat(errorOf(required(insert("a").then(insert("a").onErrorComplete()))))
                .isInstanceOf(UnexpectedRollbackException.class);
        await(required(insert("b").then(nested(insert("b")).onErrorComplete())));
        assertThat(rows()).containsExactly("b");
    }

    @OnEach
    void theCallersOnErrorContinueDoesNotSkipAStepOfTheTransaction() {
        Flux<String> body = Flux.just("debit", "credit")
                .concatMap(step -> step.equals("credit")
                        ? Mono.<String>fromCallable(() -> {
                            throw boom;
                        })
                        : insert(step));

        await(Flux.just(required(body), required(insert("next").flux()))
                .concatMap(transaction -> transaction)
                .onErrorContinue((error, value) -> heard.add(error))
                .then());

        assertThat(rows()).containsExactly("next");
        assertThat(heard).containsExactly(boom);
    }

    @OnEach(Driver.H2)
    void theBodysOwnOnErrorContinueStillSkips() {
        await(required(Flux.just("skipped", "kept")
                .doOnNext(name -> {
                    if (name.equals("skipped")) {
                        throw boom;
                    }
                })
                .onErrorContinue((error, value) -> {})
                .concatMap(this::insert)
                .then()));

        assertThat(rows()).containsExactly("kept");
    }
}
