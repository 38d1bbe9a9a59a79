package dev.txweave.r2dbc;

import static dev.txweave.r2dbc.Woven.nested;
import static dev.txweave.r2dbc.Woven.readOnly;
import static dev.txweave.r2dbc.Woven.required;
import static dev.txweave.r2dbc.Woven.requiresNew;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.fixture.Failure;
import io.r2dbc.spi.Batch;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.R2dbcDataIntegrityViolationException;
import io.r2dbc.spi.R2dbcException;
import io.r2dbc.spi.Result;
import io.r2dbc.spi.Statement;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

class ResultsTest extends OnDatabase {
    private static final Duration GRACE = Duration.ofSeconds(1);

    private Mono<Result> resultOf(Function<Connection, Statement> statement) {
        return Mono.from(manager.connectionFactory().create())
                .flatMap(connection -> Mono.from(statement.apply(connection).execute()));
    }

    @OnEach
    void aWriteWhoseResultNobodyReadsIsStillDone() {
        await(required(resultOf(c -> insertion(c, "a"))
                .then(resultOf(c -> insertion(c, "b")))
                .then()));

        assertThat(rows()).containsExactly("a", "b");
    }

    @OnEach({Driver.POSTGRESQL, Driver.MARIADB, Driver.MYSQL})
    void anErrorThatNobodyReadsRollsBack() {
        assertThat(errorOf(required(insert("a").then(resultOf(c -> insertion(c, "a"))))))
                .isInstanceOf(UnexpectedRollbackException.class)
                .hasCauseInstanceOf(R2dbcDataIntegrityViolationException.class);
        assertThat(rows()).isEmpty();
    }

    @OnEach
    void aCountCanBeReadAfterLaterStatements() {
        Mono<Long> count = resultOf(c -> insertion(c, "a"))
                .flatMap(result -> insert("b").then(Mono.from(result.getRowsUpdated())));

        assertThat(await(required(count))).isEqualTo(1);
    }

    @OnEach({Driver.MARIADB, Driver.MYSQL})
    void anErrorThatIsReadLateCanStillBeHandled() {
        await(required(insert("a")
                .then(resultOf(c -> insertion(c, "a")))
                .flatMap(result ->
                        insert("b").then(Mono.from(result.getRowsUpdated()).onErrorComplete()))));

        assertThat(rows()).containsExactly("a", "b");
    }

    @OnEach
    void rowsMayBeReadOnAnotherThreadWhileAStatementWaits() {
        Alarms.muteFrom(GRACE);
        Mono<Long> read = resultOf(c -> c.createStatement(driver.numbers(600)))
                .delayElement(Duration.ofMillis(20))
                .flatMapMany(result -> result.map(row -> "row"))
                .count();

        assertThat(await(required(Mono.zip(read, insert("a")))).getT1()).isEqualTo(600);
    }

    @OnEach({Driver.H2, Driver.MARIADB})
    void rowsThatLieUnreadDoNotHoldUpTheNextStatementForGood() {
        Alarms.muteFrom(GRACE);
        Flux<String> late = resultOf(c -> c.createStatement(driver.numbers(600)))
                .flatMapMany(result -> hear("stalled").then(insert("a")).thenMany(result.map(row -> "row")));

        assertThat(errorAfter(GRACE, required(late))).hasMessageContaining("lay unread");
    }

    @OnEach
    void anErrorOfTheMapperIsNotTheDatabases() {
        await(required(connected(connection -> Flux.from(
                                connection.createStatement(driver.numbers(600)).execute())
                        .flatMap(result -> result.map((row, metadata) -> {
                            throw boom;
                        })))
                .onErrorComplete(Failure.class)
                .then(insert("a"))));

        assertThat(rows()).containsExactly("a");
    }

    @OnEach
    void severalBindingsAndBatchesRunWhole() {
        Flux<Long> bindings = connected(connection -> Flux.from(insertion(connection, "a")
                        .add()
                        .bind(0, "b")
                        .add()
                        .bind(0, "c")
                        .execute())
                .concatMap(Result::getRowsUpdated));
        Mono<Void> unread = resultOf(c -> insertion(c, "d").add().bind(0, "e")).then();
        Flux<Long> batch = connected(connection -> Flux.from(connection
                        .createBatch()
                        .add("insert into item values ('f')")
                        .add("insert into item values ('g')")
                        .execute())
                .concatMap(Result::getRowsUpdated));

        assertThat(await(required(bindings.concatWith(unread.thenMany(batch)).reduce(Long::sum))))
                .isEqualTo(5);
        assertThat(rows()).containsExactly("a", "b", "c", "d", "e", "f", "g");
    }

    @OnEach
    void withAFetchSizeRowsComeAtTheSubscribersPaceAndACancelStopsThem() {
        AtomicInteger mapped = new AtomicInteger();
        Flux<Integer> rows = connected(connection -> Flux.from(connection
                        .createStatement(driver.numbers(20_000))
                        .fetchSize(50)
                        .execute())
                .concatMap(result -> result.map(row -> mapped.incrementAndGet())));

        assertThat(await(readOnly(rows).take(3).collectList())).containsExactly(1, 2, 3);
        await(required(rows.take(3).then(insert("after"))));

        assertThat(mapped.get()).isLessThan(1000);
        assertThat(await(readOnly(query(driver.numbers(700), 50)).limitRate(7).count()))
                .isEqualTo(700);
        assertThat(rows()).containsExactly("after");
    }

    @OnEach
    void aStatementBesideAStreamIsRefused() {
        assertThat(errorOf(required(query(driver.numbers(2000), 50).concatMap(this::insert))))
                .isInstanceOf(IllegalTransactionStateException.class)
                .hasMessageContainingAll("streaming rows", "fetch size");
        assertThat(rows()).isEmpty();

        await(required(query(driver.numbers(3), 2)
                .concatMap(name -> requiresNew(insert(name)))
                .then(insert("after"))));
        assertThat(rows()).containsExactly("1", "2", "3", "after");
    }

    @OnEach(Driver.POSTGRESQL)
    void aNoticeIsNoError() {
        await(required(connected(connection -> Flux.from(connection
                                .createStatement("do $$ begin raise notice 'hello' using errcode = '22012'; end $$")
                                .execute())
                        .flatMap(result -> result.flatMap(segment -> Mono.just("segment"))))
                .then(insert("a"))));

        assertThat(rows()).containsExactly("a");
    }

    /** The second binding fails, and so there is a third that the driver may never get to. */
    private Flux<Result> bindingsWithADuplicate() {
        return connected(connection ->
                insertion(connection, "a").add().bind(0, "a").add().bind(0, "c").execute());
    }

    @OnEach
    void aFailedBindingEndsItsStatement() {
        configure(options -> options.maxWait(PATIENCE.multipliedBy(2)));

        assertThat(errorOf(required(bindingsWithADuplicate().flatMap(Result::getRowsUpdated))))
                .isInstanceOf(R2dbcDataIntegrityViolationException.class);
        assertThat(errorOf(required(bindingsWithADuplicate().next()))).isInstanceOf(UnexpectedRollbackException.class);
        await(required(nested(bindingsWithADuplicate()
                        .concatMap(Result::getRowsUpdated)
                        .then())
                .onErrorComplete(R2dbcDataIntegrityViolationException.class)
                .then(insert("after"))));

        assertThat(rows()).containsExactly("after");
    }

    @OnEach
    void anErrorThatWaitedBehindAValueUntilTheCancelRollsBack() {
        Mono<Long> firstCount = connected(connection -> connection
                        .createBatch()
                        .add("insert into item values ('a')")
                        .add("insert into item values ('b')")
                        .add("insert into item values ('a')")
                        .execute())
                .cast(Result.class)
                .concatMap(result -> Mono.from(result.getRowsUpdated()).delayElement(Duration.ofMillis(50)))
                .next();

        assertThat(errorOf(required(firstCount))).isInstanceOf(UnexpectedRollbackException.class);
        assertThat(rows()).isEmpty();
    }

    @OnEach(Driver.H2)
    void anErrorThatFollowsOneOfTheMapperRollsBack() {
        R2dbcException late = new R2dbcDataIntegrityViolationException("late", "23000");
        Result failing = (Result) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Result.class}, (proxy, method, arguments) -> {
                    @SuppressWarnings("unchecked")
                    Function<Object, Object> mapper = (Function<Object, Object>) arguments[0];
                    return Mono.fromSupplier(() -> mapper.apply(null)).concatWith(Mono.error(late));
                });
        Mono<Void> write = resultOf(c -> {
                    tap.once("execute", real -> Flux.just(failing));
                    return insertion(c, "b");
                })
                .flatMapMany(result -> result.map(row -> {
                    throw boom;
                }))
                .onErrorComplete(Failure.class)
                .then();

        assertThat(errorOf(required(insert("a").then(write))))
                .isInstanceOf(UnexpectedRollbackException.class)
                .hasCause(late);
        assertThat(rows()).isEmpty();
    }

    @OnEach
    void aStatementThatIsBoundAgainWhileItWaitsKeepsItsValues() {
        String sql = "insert into account values (" + (driver.isMariaDb() ? "?, ?" : "$1, $2") + ")";

        await(required(update("delete from account")
                .thenMany(connected(connection -> {
                    Statement reused = connection.createStatement(sql).bind(1, 7);
                    return Flux.range(1, 4)
                            .flatMap(id ->
                                    Flux.from(reused.bind(0, id).execute()).flatMap(Result::getRowsUpdated));
                }))
                .then()));

        assertThat(schema.column("select id * n from account order by id")).containsExactly("7", "14", "21", "28");
    }

    @OnEach
    void aBatchRunsWhatItHeldWhenItWasExecuted() {
        Flux<Long> counts = connected(connection -> {
            Batch batch = connection.createBatch().add("insert into item values ('a')");
            Publisher<? extends Result> results = batch.execute();
            batch.add("commit");
            return Flux.from(results).flatMap(Result::getRowsUpdated);
        });

        assertThat(errorOf(required(counts.then(fail())))).isSameAs(boom);
        assertThat(rows()).isEmpty();
    }
}
