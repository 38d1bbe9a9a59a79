package dev.txweave.verification.engine;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import dev.txweave.IllegalTransactionStateException;
import dev.txweave.Propagation;
import dev.txweave.TransactionDefinition;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.fixture.Failure;
import dev.txweave.fixture.TestDatabase;
import dev.txweave.r2dbc.R2dbcTransactionManager;
import dev.txweave.verification.engine.PropagationTest.Ending;
import io.r2dbc.h2.H2ConnectionConfiguration;
import io.r2dbc.h2.H2ConnectionFactory;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.Result;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** The blocking engine's tables, on the reactive one. */
class ReactivePropagationTest {
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private final Failure boom = new Failure();
    private final TestDatabase database = TestDatabase.h2();
    private final R2dbcTransactionManager manager =
            R2dbcTransactionManager.create(new H2ConnectionFactory(H2ConnectionConfiguration.builder()
                    .url(database.pool().getJdbcUrl().substring("jdbc:h2:".length()))
                    .build()));

    @AfterEach
    void close() {
        database.close();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = PropagationTest.ALONE)
    void withNoOuterTransaction(Propagation propagation, Ending ending, String result, String rows) {
        assertThat(inner(propagation, ending).block(PATIENCE)).isEqualTo(result);
        assertThat(String.join(" ", database.committed())).isEqualTo(rows);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = PropagationTest.INSIDE)
    void insideAnOuterTransaction(
            Propagation propagation,
            Ending ending,
            String innerResult,
            String outerResult,
            String rowsIfOuterReturns,
            String rowsIfOuterThrows) {
        Mono<Void> outer = insert("before")
                .then(inner(propagation, ending))
                .doOnNext(result -> assertThat(result).isEqualTo(innerResult))
                .then(insert("after"));

        assertThat(resultOfRequired(outer)).isEqualTo(outerResult);
        assertThat(String.join(" ", database.committed())).isEqualTo(rowsIfOuterReturns);

        database.reset();
        assertThat(resultOfRequired(outer.then(Mono.error(boom)))).isEqualTo("boom");
        assertThat(String.join(" ", database.committed())).isEqualTo(rowsIfOuterThrows);
    }

    @Test
    void theLogTellsEachStep() {
        Logger logger = (Logger) LoggerFactory.getLogger("dev.txweave");
        ListAppender<ILoggingEvent> log = new ListAppender<>();
        Level before = logger.getLevel();
        log.start();
        logger.addAppender(log);
        logger.setLevel(Level.DEBUG);
        try {
            resultOfRequired(inner(Propagation.NESTED, Ending.THROW)
                    .then(inner(Propagation.REQUIRED, Ending.RETURN))
                    .then());
        } finally {
            logger.setLevel(before);
            logger.detachAppender(log);
        }

        assertThat(log.list)
                .filteredOn(event ->
                        event.getThreadName().equals(Thread.currentThread().getName()))
                .extracting(event -> event.getFormattedMessage().replaceFirst(" \\(unnamed.*", ""))
                .containsExactly("begin", "  savepoint", "  roll back to savepoint", "  join", "commit");
    }

    private String resultOfRequired(Mono<Void> work) {
        return resultOf(manager.mono(TransactionDefinition.DEFAULT, status -> work))
                .block(PATIENCE);
    }

    private Mono<String> inner(Propagation propagation, Ending ending) {
        TransactionDefinition definition =
                TransactionDefinition.builder().propagation(propagation).build();
        return resultOf(manager.mono(
                definition,
                status -> insert("inner")
                        .then(
                                switch (ending) {
                                    case RETURN -> Mono.<Void>empty();
                                    case THROW -> Mono.<Void>error(boom);
                                    case ROLLBACK_ONLY -> Mono.<Void>fromRunnable(status::setRollbackOnly);
                                })));
    }

    private Mono<String> resultOf(Mono<Void> scope) {
        return scope.thenReturn("ok")
                .onErrorReturn(boom::equals, "boom")
                .onErrorReturn(IllegalTransactionStateException.class, "refused")
                .onErrorReturn(UnexpectedRollbackException.class, "unexpected");
    }

    private Mono<Void> insert(String name) {
        return Flux.usingWhen(
                        manager.connectionFactory().create(),
                        connection -> Flux.from(connection
                                        .createStatement("insert into item values ($1)")
                                        .bind(0, name)
                                        .execute())
                                .flatMap(Result::getRowsUpdated),
                        Connection::close)
                .then();
    }
}
