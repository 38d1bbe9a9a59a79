package dev.txweave.r2dbc;

import static dev.txweave.r2dbc.Woven.nested;
import static dev.txweave.r2dbc.Woven.readOnly;
import static dev.txweave.r2dbc.Woven.required;
import static dev.txweave.r2dbc.Woven.requiresNew;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.CannotCreateTransactionException;
import dev.txweave.CommitOutcomeUnknownException;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionSystemException;
import dev.txweave.TransactionTimedOutException;
import io.r2dbc.spi.R2dbcException;
import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Map;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

class LimitsTest extends OnDatabase {
    private static final TransactionDefinition HURRIED =
            DEFAULT.toBuilder().timeout(Duration.ofMillis(300)).build();

    @OnEach
    void theDeadlineCancelsTheBodyRollsBackAndThenSignals() {
        // On a slow machine the statement can be out of time before the timer has run.
        Mono<Object> body = insert("lost")
                .onErrorComplete(TransactionTimedOutException.class)
                .then(Mono.never())
                .doOnCancel(() -> heard.add("cancelled"));
        Mono<Object> work = driver == Driver.H2 ? Woven.withinOneSecond(body) : manager.mono(HURRIED, status -> body);

        assertThat(errorOf(work.doOnError(error -> heard.addAll(outcomes))))
                .isInstanceOf(TransactionTimedOutException.class);
        assertThat(heard).containsExactly("cancelled", TransactionOutcome.ROLLED_BACK);
        assertThat(rows()).isEmpty();
    }

    @OnEach
    void theDeadlineStopsARunningStatementAndLeavesNoLimitBehind() {
        usePool(schema.connections(), 1);
        String limit = driver == Driver.H2
                ? "select setting_value from information_schema.settings where setting_name = 'QUERY_TIMEOUT'"
                : driver.isMariaDb() ? "select @@max_statement_time" : "show statement_timeout";
        String before = await(query(limit).single());
        // The engine would give the statement up a second after the deadline.
        Alarms.muteFrom(Duration.ofSeconds(1));

        assertThat(errorOf(manager.flux(HURRIED, status -> insert("lost").thenMany(query(driver.slowQuery())))))
                .isInstanceOf(TransactionTimedOutException.class);

        assertThat(await(query(limit).single())).isEqualTo(before);
        assertThat(tap.opened)
                .as("the statement stopped, so the connection was kept")
                .hasSize(1);
        assertThat(rows()).isEmpty();
    }

    @OnEach
    void theDeadlineEndsAWaitForALock() throws SQLException {
        try (var rival = schema.connect(true)) {
            rival.setAutoCommit(false);
            rival.createStatement().execute("update account set n = 5");

            assertThat(errorOf(manager.mono(HURRIED, status -> update("update account set n = 1"))))
                    .isInstanceOf(TransactionTimedOutException.class);
            rival.rollback();
        }
        assertThat(schema.column("select n from account")).containsExactly("0", "0");
    }

    @OnEach({Driver.POSTGRESQL, Driver.MARIADB, Driver.MYSQL})
    void aTighterLimitOfTheSessionStays() {
        usePool(schema.connections(), 1);
        await(update(driver.isMariaDb() ? "set max_statement_time = 0.2" : "set statement_timeout = '200ms'"));

        assertThat(errorOf(manager.flux(
                        DEFAULT.toBuilder().timeout(PATIENCE).build(), status -> query(driver.slowQuery()))))
                .isInstanceOf(R2dbcException.class);
    }

    @OnEach(Driver.H2)
    void theDeadlineIsDisarmedOnceCommitIsSent() {
        Throwable error = null;
        // A slow machine needs longer to get as far as the commit.
        for (long millis = 100; !tap.calls.contains("commitTransaction") && millis < 20_000; millis *= 2) {
            Duration timeout = Duration.ofMillis(millis);
            tap.once("commitTransaction", real -> real.delaySubscription(timeout.plusMillis(100)));
            error = errorOf(manager.mono(DEFAULT.toBuilder().timeout(timeout).build(), status -> insert("kept")));
        }

        assertThat(error).isNull();
        assertThat(rows()).containsExactly("kept");
    }

    @OnEach(Driver.H2)
    void aBodyThatNeverYieldsIsStillOutOfTime() {
        configure(options -> options.defaultTimeout(Duration.ofNanos(1)));

        assertThat(errorOf(required(Mono.just("value")))).isInstanceOf(TransactionTimedOutException.class);
    }

    @OnEach(Driver.H2)
    void theWaitForAConnectionIsBounded() {
        usePool(schema.connections(), 1);
        configure(options -> options.maxWait(MAX_WAIT));
        Mono<String> second = hear("stalled").then(requiresNew(insert("second")));

        assertThat(errorAfter(MAX_WAIT, required(insert("lost").then(second))))
                .isInstanceOf(CannotCreateTransactionException.class)
                .hasMessageContainingAll("maxWait (45000 ms)", "REQUIRES_NEW");
        assertThat(rows()).isEmpty();
    }

    @OnEach({Driver.H2, Driver.POSTGRESQL})
    void theWaitForEachAnswerIsBounded() {
        Map<String, Class<? extends Throwable>> errors = Map.of(
                "beginTransaction", CannotCreateTransactionException.class,
                "createSavepoint", CannotCreateTransactionException.class,
                "releaseSavepoint", TransactionSystemException.class,
                "commitTransaction", CommitOutcomeUnknownException.class);
        configure(options -> options.maxWait(MAX_WAIT));
        errors.forEach((call, error) -> {
            heard.clear();
            tap.once(call, real -> stall().flux());

            assertThat(errorAfter(MAX_WAIT, required(nested(insert("lost")))))
                    .as(call)
                    .isInstanceOf(error);
            awaitRest();
        });
        assertThat(rows()).isEmpty();
    }

    @OnEach({Driver.POSTGRESQL, Driver.MARIADB, Driver.MYSQL})
    void aStatementThatOutlastsItsCancelLosesItsConnection() throws IOException {
        Relay relay = useRelay();
        configure(options -> options.maxWait(MAX_WAIT));
        relay.at("update account", Relay.Action.HOLD);
        Disposable subscription = required(insert("lost").then(update("update account set n = 1")))
                .subscribe();
        relay.awaitArrival();
        subscription.dispose();

        eventually(() -> Alarms.ring(MAX_WAIT), "the wait for the statement has begun");
        eventually(() -> !outcomes.isEmpty(), "the transaction has ended");
        relay.release();
        await(required(insert("next")));
        assertThat(outcomes).containsExactly(TransactionOutcome.ROLLED_BACK, TransactionOutcome.COMMITTED);
        assertThat(rows()).containsExactly("next");
        assertThat(schema.column("select n from account")).containsExactly("0", "0");
    }

    @OnEach
    void aWritingFluxPastTheBufferFailsAndRollsBack() {
        configure(options -> options.maxBufferedValues(5));
        Flux<Integer> endless = insert("lost").thenMany(Flux.range(0, Integer.MAX_VALUE));

        assertThat(errorOf(required(endless).doOnNext(heard::add).doOnDiscard(Integer.class, heard::add)))
                .hasMessageContainingAll("more than 5 values", "maxBufferedValues");
        assertThat(heard).as("discarded").containsExactly(0, 1, 2, 3, 4, 5);
        assertThat(rows()).isEmpty();
        assertThat(await(required(Flux.range(0, 5)).limitRate(1).count())).isEqualTo(5);
        assertThat(await(readOnly(numbers(50)).count())).isEqualTo(50);
    }

    @OnEach(Driver.H2)
    void badOptionsAreRefusedInWords() {
        R2dbcTransactionManager.Builder builder = R2dbcTransactionManager.builder(pool);

        assertThatThrownBy(() -> builder.maxWait(Duration.ZERO)).hasMessageContaining("maxWait");
        assertThatThrownBy(() -> builder.maxBufferedValues(0)).hasMessageContaining("maxBufferedValues");
        assertThatThrownBy(() -> R2dbcTransactionManager.create(manager.connectionFactory()))
                .hasMessageContaining("another manager");
    }
}
