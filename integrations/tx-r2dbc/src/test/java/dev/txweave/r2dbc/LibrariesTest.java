package dev.txweave.r2dbc;

import static dev.txweave.r2dbc.Woven.nested;
import static dev.txweave.r2dbc.Woven.notSupported;
import static dev.txweave.r2dbc.Woven.required;
import static dev.txweave.r2dbc.Woven.requiresNew;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.IllegalTransactionStateException;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionFactory;
import io.r2dbc.spi.ConnectionFactoryMetadata;
import java.time.Duration;
import java.util.function.Function;
import org.jooq.DSLContext;
import org.jooq.SQLDialect;
import org.jooq.exception.DataAccessException;
import org.jooq.impl.DSL;
import org.jooq.impl.Internal;
import org.reactivestreams.Publisher;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.r2dbc.core.DatabaseClient;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.util.context.Context;

class LibrariesTest extends OnDatabase {

    @OnEach
    void databaseClientWorksInTheSubscribersScope() {
        DatabaseClient client = DatabaseClient.create(manager.connectionFactory());
        Function<String, Mono<Long>> add = name -> client.sql("insert into item values (:name)")
                .bind("name", name)
                .fetch()
                .rowsUpdated();
        Flux<String> names = client.sql("select name from item order by name")
                .map(row -> row.get(0, String.class))
                .all();

        assertThat(await(required(add.apply("a")
                        .then(nested(add.apply("undone").then(add.apply("a")))
                                .onErrorComplete(DuplicateKeyException.class))
                        .thenMany(names)
                        .concatMap(name -> add.apply(name + "2"))
                        .thenMany(names)
                        .collectList())))
                .containsExactly("a", "a2");
        assertThat(errorOf(required(add.apply("lost").then(fail())))).isSameAs(boom);
        assertThat(errorOf(add.apply("stray"))).isInstanceOf(IllegalTransactionStateException.class);
        assertThat(rows()).containsExactly("a", "a2");
    }

    private SQLDialect dialect() {
        return driver == Driver.POSTGRESQL ? SQLDialect.POSTGRES : SQLDialect.valueOf(driver.name());
    }

    private <T> Flux<T> jooq(Function<DSLContext, Publisher<T>> query) {
        return connected(connection -> query.apply(DSL.using(connection, dialect())));
    }

    private static Publisher<Integer> add(DSLContext sql, String name) {
        return sql.insertInto(DSL.table("item")).values(name);
    }

    @OnEach
    void jooqWorksOnTheScopesConnection() {
        Flux<Object> names = jooq(sql -> sql.selectFrom("item").orderBy(1)).map(row -> row.get(0));

        assertThat(await(required(jooq(sql -> add(sql, "a"))
                        .then(nested(jooq(sql -> add(sql, "undone")).then(fail()))
                                .onErrorComplete())
                        .thenMany(names)
                        .concatMap(name -> jooq(sql -> add(sql, name + "2")))
                        .thenMany(names)
                        .collectList())))
                .containsExactly("a", "a2");
        assertThat(errorOf(required(jooq(sql -> add(sql, "lost")).then(fail()))))
                .isSameAs(boom);
        assertThat(rows()).containsExactly("a", "a2");
    }

    private static Flux<Object> names(DSLContext sql) {
        return Flux.from(sql.selectFrom("item").orderBy(1)).map(row -> row.get(0));
    }

    @OnEach
    void jooqOverTheFactoryWorksInTheSubscribersScopeOnAnyThread() {
        DSLContext sql = DSL.using(manager.connectionFactory(), dialect());

        assertThat(await(required(Mono.from(add(sql, "a"))
                        .then(nested(Mono.from(add(sql, "undone")).then(fail())).onErrorComplete())
                        .then(Mono.delay(Duration.ofMillis(2)))
                        .then(requiresNew(names(sql).count()).doOnNext(heard::add))
                        .thenMany(names(sql))
                        .concatMap(name -> add(sql, name + "2"))
                        .thenMany(sql.batch(sql.query("insert into item values ('b')")))
                        .thenMany(sql.batch(sql.insertInto(DSL.table("item")).values((String) null))
                                .bind("c")
                                .bind("d"))
                        .thenMany(names(sql))
                        .collectList())))
                .containsExactly("a", "a2", "b", "c", "d");
        assertThat(heard).containsExactly(0L);
        assertThat(errorOf(required(Mono.from(add(sql, "lost")).then(fail())))).isSameAs(boom);
        assertThat(errorOf(required(Mono.from(add(sql, "lost")).then(Mono.from(add(sql, "a"))))))
                .isInstanceOf(DataAccessException.class);
        assertThat(rows()).containsExactly("a", "a2", "b", "c", "d");
    }

    @OnEach
    void jooqOutsideScopesStaysOutsideWhileATransactionRuns() {
        DSLContext sql = DSL.using(manager.connectionFactory(), dialect());
        Mono<Long> apart = Mono.defer(() -> Mono.fromFuture(names(sql).count().toFuture()));

        assertThat(await(required(insert("a").then(apart)))).isZero();
        assertThat(errorOf(add(sql, "stray"))).hasMessageContaining("in no transactional scope");
        await(notSupported(Mono.from(add(sql, "alone"))));
        await(Flux.from(sql.transactionPublisher(own -> add(own.dsl(), "own"))).then());

        assertThat(rows()).containsExactly("a", "alone", "own");
    }

    @OnEach
    void jooqCannotWorkBesideTheTransactionUnnoticed() {
        DSLContext sql = DSL.using(manager.connectionFactory(), dialect());

        assertThat(errorOf(required(Mono.from(sql.transactionPublisher(own -> add(own.dsl(), "own"))))))
                .hasMessageContaining("beginTransaction() is refused");
        assertThat(errorOf(jooq(outside -> required(names(outside)))))
                .hasMessageContaining("was taken outside the transaction");
        assertThat(errorOf(required(jooq(outer -> requiresNew(Mono.from(add(outer, "misplaced")))))))
                .hasMessageContaining("which is no part of it");
        assertThat(rows()).isEmpty();
    }

    @OnEach(Driver.H2)
    void aSubscriberOfJooqsThatLeadsNowhereIsWarnedOfOnce() {
        Runnable borrow = () -> manager.connectionFactory()
                .create()
                .subscribe(Internal.<Connection>subscriber(
                        loan -> loan.request(1),
                        connection -> Mono.from(connection.close()).subscribe(),
                        heard::add,
                        () -> {}));

        assertThat(Log.during(borrow)).contains("jOOQ", "outside any transaction");
        assertThat(Log.during(borrow)).doesNotContain("jOOQ");
        assertThat(heard).isEmpty();
    }

    @OnEach(Driver.H2)
    void aPoolThatRoutesSeesTheContextBehindJooq() {
        R2dbcTransactionManager routed = R2dbcTransactionManager.create(new ConnectionFactory() {
            @Override
            public Mono<Connection> create() {
                return Mono.deferContextual(
                        context -> hear(context.getOrDefault("tenant", "none")).then(pool.create()));
            }

            @Override
            public ConnectionFactoryMetadata getMetadata() {
                return pool.getMetadata();
            }
        });
        Mono<Long> count =
                names(DSL.using(routed.connectionFactory(), dialect())).count();

        await(routed.mono(DEFAULT, status -> count).then(count).contextWrite(Context.of("tenant", "acme")));

        assertThat(heard).containsExactly("acme", "acme");
    }
}
