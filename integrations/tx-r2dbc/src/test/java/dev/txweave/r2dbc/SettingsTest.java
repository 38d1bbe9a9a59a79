package dev.txweave.r2dbc;

import static dev.txweave.r2dbc.Woven.nested;
import static dev.txweave.r2dbc.Woven.notSupported;
import static dev.txweave.r2dbc.Woven.readOnly;
import static dev.txweave.r2dbc.Woven.required;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.Isolation;
import dev.txweave.NestedTransactionNotSupportedException;
import dev.txweave.RollbackPolicy;
import dev.txweave.TransactionDefinition;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.fixture.Failure;
import io.r2dbc.spi.R2dbcException;
import java.io.IOException;
import java.util.List;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

class SettingsTest extends OnDatabase {

    @OnEach
    void readOnlyIsEnforcedAndEndsWithItsTransaction() {
        usePool(schema.connections(), 1);

        for (Mono<?> write : List.of(insert("lost"), update("create table forbidden(n int)"))) {
            assertThat(errorOf(readOnly(write)))
                    .isInstanceOfSatisfying(
                            R2dbcException.class,
                            error -> assertThat(error.getSqlState() + " " + error.getErrorCode())
                                    .containsAnyOf("25006", "1792"));
        }
        await(required(insert("kept")));
        assertThat(rows()).containsExactly("kept");
    }

    @OnEach(Driver.H2)
    void aWriteThatHidesInAQueryIsFound() {
        assertThat(errorOf(readOnly(query("select * from final table (insert into item values ('lost'))"))))
                .isInstanceOf(UnexpectedRollbackException.class)
                .hasRootCauseMessage("The transaction is read-only, but it changed or locked rows");
        assertThat(rows()).isEmpty();
    }

    @OnEach({Driver.MARIADB, Driver.MYSQL})
    void aRoutineCannotCommitItsWayOutOfReadOnly() {
        usePool(schema.connections(), 1);
        schema.execute("create or replace procedure escapes() begin commit; insert into item values ('lost'); end");

        assertThat(errorOf(readOnly(update("call escapes()")))).hasMessageContaining("READ ONLY");
        await(required(insert("kept")));
        assertThat(rows()).containsExactly("kept");
    }

    /** Whether a transaction sees what another commits between two of its reads. */
    private boolean seesLaterCommits(Isolation isolation) {
        Mono<String> read = query("select n from account where id = 1").single();
        Mono<Void> rival = Mono.<Void>fromRunnable(() -> schema.execute("update account set n = n + 1"))
                .subscribeOn(Schedulers.boundedElastic());
        return await(manager.mono(
                DEFAULT.toBuilder().isolation(isolation).build(),
                status -> read.flatMap(first -> rival.then(read).map(second -> !second.equals(first)))));
    }

    @OnEach
    void isolationAppliesToItsTransactionAlone() {
        usePool(schema.connections(), 1);
        boolean byDefault = seesLaterCommits(Isolation.DEFAULT);

        for (int round = 0; round < 2; round++) {
            assertThat(seesLaterCommits(Isolation.READ_COMMITTED)).isTrue();
            assertThat(seesLaterCommits(Isolation.READ_COMMITTED)).isTrue();
            assertThat(seesLaterCommits(Isolation.DEFAULT)).isEqualTo(byDefault);
            assertThat(seesLaterCommits(Isolation.REPEATABLE_READ)).isFalse();
        }
        assertThat(seesLaterCommits(Isolation.DEFAULT)).isEqualTo(byDefault);
    }

    @OnEach({Driver.MARIADB, Driver.MYSQL})
    void aSessionWithAutoCommitOffOrChainedTransactionsWorks() {
        usePool(schema.connections(), 1);
        await(pool.create()
                .flatMap(connection -> Database.send(connection, "set autocommit = 0")
                        .then(Mono.defer(() -> Mono.from(connection.close())))));
        await(required(insert("a").then(insert("a").onErrorComplete())));
        assertThat(await(query("select @@autocommit + 0").single())).isEqualTo("0");

        await(required(update("set completion_type = 'CHAIN'").then(insert("b"))));
        await(notSupported(insert("c")));
        assertThat(rows()).containsExactly("a", "b", "c");
    }

    @OnEach(Driver.H2)
    void theOptionsOfEveryManagerApply() {
        configure(options -> options.nestedAllowed(false).validateOnJoin(true));
        assertThat(errorOf(required(nested(Mono.empty())))).isInstanceOf(NestedTransactionNotSupportedException.class);
        assertThat(errorOf(readOnly(required(Mono.empty())))).hasMessageContaining("is not read-only");

        configure(options -> options.failEarlyOnRollbackOnly(true));
        errorOf(required(
                required(fail()).onErrorComplete().then(required(Mono.empty()).doOnError(heard::add))));
        assertThat(heard).singleElement().isInstanceOf(UnexpectedRollbackException.class);

        configure(options -> options.rollbackOnJoinedFailure(false).rollbackPolicy(RollbackPolicy.UNCHECKED_AND_SQL));
        await(required(required(insert("joined").then(fail())).onErrorComplete()));
        assertThat(errorOf(required(insert("checked").then(Mono.error(new IOException())))))
                .isInstanceOf(IOException.class);

        configure(options -> options.resultType(String.class, name -> name.equals("bad") ? boom : null));
        assertThat(await(required(insert("bad")))).isEqualTo("bad");
        assertThat(rows()).containsExactly("checked", "joined");
    }

    @OnEach(Driver.H2)
    void monoTakesTheDefinitionsRules() {
        TransactionDefinition lenient =
                DEFAULT.toBuilder().noRollbackFor(Failure.class).build();

        assertThat(errorOf(manager.mono(lenient, status -> insert("kept").then(fail()))))
                .isSameAs(boom);
        assertThat(rows()).containsExactly("kept");
    }

    @OnEach(Driver.H2)
    void aStatusDescribesItsScope() {
        TransactionDefinition definition = DEFAULT.toBuilder()
                .name("outer")
                .labels("label")
                .readOnly(true)
                .isolation(Isolation.SERIALIZABLE)
                .timeout(PATIENCE)
                .build();

        ReactiveTransactionStatus kept = await(manager.mono(
                definition,
                outer -> nested(ReactiveTransactions.current().map(inner -> {
                    assertThat(outer.name()).isEqualTo("outer");
                    assertThat(outer.labels()).containsExactly("label");
                    assertThat(List.of(
                                    outer.isNewTransaction(),
                                    inner.hasSavepoint(),
                                    inner.isActive(),
                                    inner.isReadOnly()))
                            .containsOnly(true);
                    assertThat(List.of(
                                    inner.isNewTransaction(),
                                    outer.hasSavepoint(),
                                    inner.isCompleted(),
                                    inner.isRollbackOnly()))
                            .containsOnly(false);
                    assertThat(inner.isolation()).isEqualTo(Isolation.SERIALIZABLE);
                    assertThat(inner.remainingTime().orElseThrow()).isPositive().isLessThanOrEqualTo(PATIENCE);
                    return inner;
                }))));

        assertThat(kept.isCompleted()).isTrue();
        assertThat(kept.isActive()).isFalse();
        assertThatThrownBy(kept::setRollbackOnly).isInstanceOf(IllegalTransactionStateException.class);
        assertThatThrownBy(() -> kept.afterCommit(Mono::empty)).isInstanceOf(IllegalTransactionStateException.class);
        assertThat(errorOf(ReactiveTransactions.current())).hasMessageContaining("No transactional scope");
    }
}
