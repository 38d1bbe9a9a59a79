package dev.txweave.r2dbc;

import static dev.txweave.r2dbc.Woven.nested;
import static dev.txweave.r2dbc.Woven.required;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.IllegalTransactionStateException;
import java.util.function.Function;
import org.jooq.DSLContext;
import org.jooq.SQLDialect;
import org.jooq.impl.DSL;
import org.reactivestreams.Publisher;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.r2dbc.core.DatabaseClient;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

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

    /** jOOQ subscribes with no Reactor context, so it is given the connection of the scope. */
    private <T> Flux<T> jooq(Function<DSLContext, Publisher<T>> query) {
        SQLDialect dialect = driver == Driver.POSTGRESQL ? SQLDialect.POSTGRES : SQLDialect.valueOf(driver.name());
        return connected(connection -> query.apply(DSL.using(connection, dialect)));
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

    @OnEach
    void jooqOverTheFactoryItselfCannotWriteBesideTheTransaction() {
        DSLContext sql = DSL.using(manager.connectionFactory());

        assertThat(errorOf(required(Mono.from(add(sql, "stray"))))).hasMessageContaining("in no transactional scope");
        assertThat(rows()).isEmpty();
    }
}
