package dev.txweave.r2dbc;

import static dev.txweave.r2dbc.Woven.nested;
import static dev.txweave.r2dbc.Woven.requiresNew;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.CannotCreateTransactionException;
import dev.txweave.CommitOutcomeUnknownException;
import dev.txweave.Isolation;
import dev.txweave.TransactionDefinition;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionFactory;
import io.r2dbc.spi.ConnectionFactoryMetadata;
import io.r2dbc.spi.R2dbcException;
import io.r2dbc.spi.R2dbcNonTransientResourceException;
import io.r2dbc.spi.Result;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Fails each call to the driver in turn, in each way, and checks that what the subscriber is told is true. */
class FaultSweepTest extends OnDatabase {

    private enum Fault {
        INSTEAD,
        AFTERWARDS,
        LINK_LOST,
        THROWN;

        Flux<Object> in(Flux<Object> real) {
            R2dbcException error =
                    new R2dbcNonTransientResourceException("injected", this == LINK_LOST ? "08006" : "HY000");
            return switch (this) {
                case INSTEAD, LINK_LOST -> Flux.error(error);
                case AFTERWARDS ->
                    real.concatMap(value -> ((Result) value).getRowsUpdated()).thenMany(Flux.error(error));
                case THROWN -> throw new IllegalStateException("injected");
            };
        }
    }

    /** Each inner scope says whether it has kept its work. */
    private Mono<Object> work(boolean fails) {
        TransactionDefinition definition = DEFAULT.toBuilder()
                .isolation(Isolation.REPEATABLE_READ)
                .timeout(PATIENCE)
                .build();
        Mono<String> kept = nested(insert("nested a").then(insert("nested b")));
        Mono<String> apart = requiresNew(insert("new a").then(insert("new b")));
        return manager.mono(
                definition,
                status -> insert("outer a")
                        .then(kept.doOnNext(heard::add).onErrorComplete())
                        .then(nested(insert("undone").then(fail())).onErrorComplete())
                        .then(apart.doOnNext(heard::add).doOnError(heard::add).onErrorComplete())
                        .then(insert("outer b"))
                        .then(fails ? fail() : Mono.just("done")));
    }

    @OnEach
    void whicheverCallFailsTheSubscriberIsToldTheTruth() {
        usePool(schema.connections(), 2);
        int runs = 0;
        for (Fault fault : Fault.values()) {
            // Each discarded connection costs a new one, so the servers get the failing body only with one fault.
            for (boolean fails :
                    driver == Driver.H2 || fault == Fault.INSTEAD ? List.of(false, true) : List.of(false)) {
                for (int position = 0; run(fault, position, fails); position++) {
                    runs++;
                }
            }
        }
        assertThat(runs).isGreaterThan(80);
    }

    /** Returns false once the work makes fewer calls than that. */
    private boolean run(Fault fault, int position, boolean fails) {
        schema.execute("delete from item");
        heard.clear();
        AtomicInteger calls = new AtomicInteger();
        AtomicReference<String> failed = new AtomicReference<>();
        tap.interference = (call, real) -> {
            if (calls.getAndIncrement() != position) {
                return real;
            }
            failed.set(call);
            return fault.in(real);
        };
        AtomicReference<Throwable> signal = new AtomicReference<>();
        Log.during(() -> signal.set(errorOf(work(fails))));
        awaitRest();

        String what = fault + " at " + position + ", " + failed + ": " + signal + " and " + heard;
        List<String> rows = rows();
        List<String> own = rows.stream().filter(row -> !row.startsWith("new")).toList();
        List<String> whole = heard.contains("nested b")
                ? List.of("nested a", "nested b", "outer a", "outer b")
                : List.of("outer a", "outer b");
        if (signal.get() instanceof CommitOutcomeUnknownException) {
            assertThat(failed).as(what).hasValue("commitTransaction");
            assertThat(own).as(what).isIn(whole, List.of());
        } else {
            assertThat(own).as(what).isEqualTo(signal.get() == null ? whole : List.of());
        }
        List<String> apart = rows.stream().filter(row -> row.startsWith("new")).toList();
        if (heard.stream().anyMatch(CommitOutcomeUnknownException.class::isInstance)) {
            assertThat(apart).as(what).isIn(List.of("new a", "new b"), List.of());
        } else {
            assertThat(apart).as(what).isEqualTo(heard.contains("new b") ? List.of("new a", "new b") : List.of());
        }
        assertThat(fails && signal.get() == null).as(what).isFalse();
        return failed.get() != null;
    }

    @OnEach(Driver.H2)
    void aPoolThatFailsOrGivesNothingCannotBegin() {
        for (Mono<Connection> loan : List.of(this.<Connection>fail(), Mono.<Connection>empty())) {
            R2dbcTransactionManager broken = R2dbcTransactionManager.create(new ConnectionFactory() {
                @Override
                public Publisher<Connection> create() {
                    return loan;
                }

                @Override
                public ConnectionFactoryMetadata getMetadata() {
                    return pool.getMetadata();
                }
            });

            assertThat(errorOf(broken.flux(
                            DEFAULT, status -> broken.connectionFactory().create())))
                    .isInstanceOf(CannotCreateTransactionException.class);
        }
    }
}
