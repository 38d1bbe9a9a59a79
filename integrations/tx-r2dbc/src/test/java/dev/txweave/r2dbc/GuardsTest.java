package dev.txweave.r2dbc;

import static dev.txweave.r2dbc.Woven.nested;
import static dev.txweave.r2dbc.Woven.notSupported;
import static dev.txweave.r2dbc.Woven.required;
import static dev.txweave.r2dbc.Woven.requiresNew;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.CommitOutcomeUnknownException;
import dev.txweave.IllegalTransactionStateException;
import dev.txweave.UnexpectedRollbackException;
import io.r2dbc.pool.PoolMetrics;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.IsolationLevel;
import io.r2dbc.spi.Result;
import io.r2dbc.spi.Statement;
import io.r2dbc.spi.ValidationDepth;
import io.r2dbc.spi.Wrapped;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.reactivestreams.Publisher;
import org.reactivestreams.Subscription;
import reactor.core.publisher.BaseSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.util.context.ContextView;

class GuardsTest extends OnDatabase {

    @OnEach
    void aWriteFromAnInnerSubscribeIsRefused() {
        CompletableFuture<String> stray = new CompletableFuture<>();

        errorOf(required(insert("lost")
                .doOnNext(name -> insert("stray").subscribe(stray::complete, stray::completeExceptionally))
                .then(fail())));

        assertThat(errorOf(Mono.fromFuture(stray)))
                .isInstanceOf(IllegalTransactionStateException.class)
                .hasMessageContaining("in no transactional scope");
        assertThat(rows()).isEmpty();
    }

    @OnEach
    void outsideScopesReadsAndTransactionsByHandPassAndWritesDoIfAskedFor() {
        assertThat(await(numbers(2).collectList())).containsExactly("1", "2");
        await(connected(connection -> Flux.from(connection.beginTransaction())
                        .thenMany(insertion(connection, "by hand").execute())
                        .flatMap(Result::getRowsUpdated)
                        .thenMany(Flux.defer(connection::commitTransaction)))
                .then());
        assertThat(errorOf(connected(connection -> connection
                        .createBatch()
                        .add("select 1")
                        .add("delete from item")
                        .execute())))
                .isInstanceOf(IllegalTransactionStateException.class);

        configure(options -> options.refuseWritesOutsideScopes(false));
        await(insert("alone"));
        assertThat(rows()).containsExactly("alone", "by hand");
    }

    @OnEach
    void aConnectionThatWasTakenAsAFirstValueIsNotLentToATransactionAsWell() {
        Connection own = await(Flux.from(manager.connectionFactory().create()).next());
        Mono<Void> rollBackOwn = Mono.defer(() -> Mono.from(own.rollbackTransaction()));

        await(required(insert("first").then(rollBackOwn).then(insert("second"))));
        await(Mono.from(own.close()));

        assertThat(rows()).containsExactly("first", "second");
    }

    @OnEach(Driver.H2)
    void outsideTransactionsASubscriberWaitsInThePoolOnceAndOnlyUntilItCancels() {
        usePool(schema.connections(), 1);
        Connection only = await(pool.create());
        PoolMetrics metrics = pool.getMetrics().orElseThrow();
        BaseSubscriber<Connection> borrower = new BaseSubscriber<>() {
            @Override
            protected void hookOnSubscribe(Subscription loan) {
                request(1);
            }
        };

        manager.connectionFactory().create().subscribe(borrower);
        borrower.request(1);
        assertThat(metrics.pendingAcquireSize()).isOne();
        borrower.cancel();
        assertThat(metrics.pendingAcquireSize()).isZero();
        await(Mono.from(only.close()));
    }

    @OnEach
    void aContextThatOutlivesItsScopeIsRefused() {
        ContextView stale = await(required(insert("kept").then(Mono.deferContextual(Mono::just))));
        ContextView staleWithNone = await(notSupported(Mono.deferContextual(Mono::just)));

        for (Mono<String> stray : List.of(insert("stray"), required(insert("stray")), nested(insert("stray")))) {
            assertThat(errorOf(stray.contextWrite(stale))).hasMessageContaining("Woven.required, which has ended");
        }
        assertThat(errorOf(insert("stray").contextWrite(staleWithNone)))
                .hasMessageContaining("in no transactional scope");
        await(requiresNew(insert("own")).contextWrite(stale));
        assertThat(rows()).containsExactly("kept", "own");
    }

    @OnEach
    void aConnectionOrStatementThatOutlivesItsTransactionIsRefused() {
        Connection kept = await(required(Mono.from(manager.connectionFactory().create())));
        Statement statement = await(required(connected(connection -> Mono.just(insertion(connection, "stray")))
                .next()));

        assertThatThrownBy(() -> insertion(kept, "stray")).hasMessageContaining("which has ended");
        assertThat(errorOf(statement.execute())).hasMessageContaining("which has ended");
        assertThat(await(Mono.from(kept.validate(ValidationDepth.REMOTE)))).isFalse();
        assertThat(rows()).isEmpty();
    }

    @OnEach
    void aConnectionIsRefusedInATransactionThatItIsNoPartOf() {
        Function<Connection, Mono<Void>> write =
                connection -> Flux.from(insertion(connection, "stray").execute())
                        .flatMap(Result::getRowsUpdated)
                        .then();

        assertThat(errorOf(connected(connection -> required(write.apply(connection)))))
                .hasMessageContaining("taken outside");
        assertThat(errorOf(required(connected(connection -> requiresNew(write.apply(connection))))))
                .hasMessageContaining("no part of it");
        assertThat(errorOf(required(connected(connection -> notSupported(write.apply(connection))))))
                .hasMessageContaining("no part of it");
        assertThat(rows()).isEmpty();
    }

    @OnEach
    void theCodeCannotCommit() {
        List<Function<Connection, Publisher<?>>> ways = List.of(
                Connection::commitTransaction,
                Connection::beginTransaction,
                connection -> connection.setAutoCommit(true),
                connection -> connection.createSavepoint("own"),
                connection -> connection.setTransactionIsolationLevel(IsolationLevel.SERIALIZABLE),
                connection -> connection.createStatement("/* done */ COMMIT").execute(),
                connection ->
                        connection.createBatch().add("select 1").add("commit").execute());
        for (Function<Connection, Publisher<?>> way : ways) {
            assertThat(errorOf(required(insert("lost").thenMany(this.<Object>connected(way::apply)))))
                    .hasMessageContaining("is refused in");
        }
        assertThat(rows()).isEmpty();
    }

    @OnEach
    void aRollbackByTheCodeDoomsTheTransaction() {
        for (Mono<?> way : List.of(
                update("rollback"), connected(Connection::rollbackTransaction).then())) {
            assertThat(errorOf(required(insert("lost").then(way.onErrorComplete()))))
                    .isInstanceOf(UnexpectedRollbackException.class);
        }
        assertThat(rows()).isEmpty();
    }

    @OnEach({Driver.POSTGRESQL, Driver.MARIADB, Driver.MYSQL})
    void textWhoseMeaningDependsOnTheSessionIsSettledByAsking() {
        // Where a backslash escapes the quote, this is one string. Where it does not, it holds a commit.
        Throwable error = errorOf(required(query("select 'a\\'; commit; -- '").doOnNext(heard::add)));

        if (driver == Driver.POSTGRESQL) {
            assertThat(error).hasMessageContaining("SQL that controls the transaction");
        } else {
            assertThat(heard).containsExactly("a'; commit; -- ");
        }
    }

    @OnEach(Driver.POSTGRESQL)
    void whatHappensThroughTheDriversOwnApiIsNotTakenForACommit() {
        Function<Function<Connection, Publisher<?>>, Mono<Void>> unwrapped =
                work -> connected(connection -> Flux.from(work.apply((Connection) ((Wrapped<?>) connection).unwrap()))
                                .onErrorComplete())
                        .then();

        assertThat(errorOf(required(insert("a")
                        .then(unwrapped.apply(
                                own -> Flux.from(insertion(own, "a").execute()).flatMap(Result::getRowsUpdated))))))
                .isInstanceOf(UnexpectedRollbackException.class);
        assertThat(errorOf(required(insert("b")
                        .then(unwrapped.apply(Connection::commitTransaction))
                        .then(fail()))))
                .isInstanceOf(CommitOutcomeUnknownException.class);
        assertThat(rows()).containsExactly("b");
    }
}
