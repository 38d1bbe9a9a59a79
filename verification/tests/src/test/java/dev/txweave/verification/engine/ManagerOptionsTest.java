package dev.txweave.verification.engine;

import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.required;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.txweave.CannotCreateTransactionException;
import dev.txweave.IllegalTransactionStateException;
import dev.txweave.Isolation;
import dev.txweave.NestedTransactionNotSupportedException;
import dev.txweave.Propagation;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionTimedOutException;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.fixture.Scopes;
import dev.txweave.fixture.TestDatabase;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.sql.SQLException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.junit.jupiter.api.Test;

class ManagerOptionsTest extends OnDatabase {
    private static final TransactionDefinition READ_ONLY =
            DEFAULT.toBuilder().readOnly(true).build();
    private static final TransactionDefinition SERIALIZABLE =
            DEFAULT.toBuilder().isolation(Isolation.SERIALIZABLE).build();

    @Test
    void theDefaultTimeoutAppliesUnlessTheDefinitionHasOne() {
        configure(options -> options.defaultTimeout(Duration.ofMillis(300)));
        assertThatThrownBy(() -> required(() -> {
                    current().register(new Recorder(calls));
                    insert("late");
                    Thread.sleep(310);
                    assertThat(current().isRollbackOnly()).isTrue();
                    assertThat(current().remainingTime()).contains(Duration.ZERO);
                }))
                .isInstanceOf(TransactionTimedOutException.class)
                .hasMessageContainingAll("Scopes.required", "300 ms");
        manager.run(
                DEFAULT.toBuilder().timeout(ChronoUnit.FOREVER.getDuration()).build(), status -> {
                    assertThat(status.remainingTime().orElseThrow()).isGreaterThan(Duration.ofDays(1));
                    insert("in time");
                });
        assertThat(rows()).containsExactly("in time");
        assertThat(calls).containsExactly("beforeCompletion", "ROLLED_BACK");
    }

    @Test
    void aTimeoutOfZeroHasAlreadyRunOut() {
        assertThatThrownBy(() ->
                        manager.run(DEFAULT.toBuilder().timeout(Duration.ZERO).build(), status -> insert("a")))
                .isInstanceOf(TransactionTimedOutException.class);
        assertThat(rows()).isEmpty();
    }

    @Test
    void nestingCanBeForbidden() throws Exception {
        configure(options -> options.nestedAllowed(false));
        nested(() -> {
            insert("outer");
            assertThatThrownBy(() -> nested(() -> insert("inner")))
                    .isInstanceOf(NestedTransactionNotSupportedException.class)
                    .hasMessageContainingAll("Scopes.nested", "nestedAllowed");
            assertThatThrownBy(current()::createSavepoint).isInstanceOf(NestedTransactionNotSupportedException.class);
        });
        assertThat(rows()).containsExactly("outer");
    }

    @Test
    void nestingIsAdvisedOnlyWhereItIsAllowed() {
        assertThatThrownBy(() -> required(() -> catchThrowable(() -> required(this::fail))))
                .hasMessageContaining("NESTED");
        configure(options -> options.nestedAllowed(false));
        assertThatThrownBy(() -> required(() -> catchThrowable(() -> required(this::fail))))
                .hasMessageContaining("REQUIRES_NEW")
                .hasMessageNotContaining("NESTED");
    }

    @Test
    void joiningIsValidatedOnlyOnRequest() {
        assertThat(joins(DEFAULT, SERIALIZABLE)).isTrue();
        assertThat(joins(READ_ONLY, DEFAULT)).isTrue();
        configure(options -> options.validateOnJoin(true));
        assertThat(joins(DEFAULT, SERIALIZABLE)).isFalse();
        assertThat(joins(READ_ONLY, DEFAULT)).isFalse();
        assertThat(joins(SERIALIZABLE, SERIALIZABLE)).isTrue();
        assertThat(joins(SERIALIZABLE, DEFAULT)).isTrue();
        assertThat(joins(DEFAULT, READ_ONLY)).isTrue();
        assertThat(joins(READ_ONLY, READ_ONLY)).isTrue();
    }

    private boolean joins(TransactionDefinition outer, TransactionDefinition inner) {
        return manager.execute(outer, status -> {
            try {
                return manager.execute(inner, joined -> !joined.isNewTransaction());
            } catch (IllegalTransactionStateException refused) {
                return false;
            }
        });
    }

    @Test
    void joinedScopesFailEarlyOnlyOnRequest() {
        assertThat(joinedScopeAfterDoom()).isNull();
        configure(options -> options.failEarlyOnRollbackOnly(true));
        assertThat(joinedScopeAfterDoom())
                .isInstanceOf(UnexpectedRollbackException.class)
                .hasCause(boom);
        assertThat(rows()).isEmpty();
    }

    private Throwable joinedScopeAfterDoom() {
        return manager.execute(DEFAULT, status -> {
            manager.run(DEFAULT, healthy -> insert("healthy"));
            catchThrowable(() -> required(this::fail));
            status.setRollbackOnly();
            return catchThrowable(() -> required(() -> insert("late")));
        });
    }

    @Test
    void aJoinedFailureCanBeLeftToTheOuterScopeButARequestCannot() throws Exception {
        configure(options -> options.rollbackOnJoinedFailure(false));
        required(() -> catchThrowable(() -> required(() -> insertAndFail("failed"))));
        assertThatThrownBy(() -> required(() -> required(() -> {
                    insert("requested");
                    current().setRollbackOnly();
                })))
                .isInstanceOf(UnexpectedRollbackException.class);
        assertThat(rows()).containsExactly("failed");
    }

    @Test
    void readOnlyIsEnforcedUnlessThatIsTurnedOff() {
        assertThatThrownBy(() -> manager.run(READ_ONLY, status -> insert("refused")))
                .hasMessageContaining("read-only");
        configure(options -> options.enforceReadOnly(false));
        manager.run(READ_ONLY, status -> insert("hinted"));
        assertThat(rows()).containsExactly("hinted");
    }

    @Test
    void onlyNewReadOnlyTransactionsGoToTheReplica() throws Exception {
        TestDatabase replica = closeAfter(TestDatabase.h2(1));
        TestDatabase.insert(replica.pool(), "replica");
        configure(options -> options.replica(replica.pool()));
        required(() -> {
            insert("primary");
            assertThat(readIn(READ_ONLY)).containsExactly("primary");
            Scopes.notSupported(() -> assertThat(readIn(READ_ONLY)).containsExactly("replica"));
        });
        assertThat(readIn(READ_ONLY)).containsExactly("replica");
        assertThat(readIn(DEFAULT)).containsExactly("primary");
        assertThat(readIn(
                        READ_ONLY.toBuilder().propagation(Propagation.SUPPORTS).build()))
                .containsExactly("primary");
        assertThatThrownBy(() -> manager.run(READ_ONLY, status -> required(() -> insert("joined write"))))
                .hasMessageContaining("read-only");
        assertThat(replica.committed()).containsExactly("replica");
        assertThat(replica.connectionsOut()).isZero();
    }

    @Test
    void aReplicaThatIsDownFailsReadOnlyTransactionsAlone() throws Exception {
        TestDatabase replica = TestDatabase.h2(1);
        configure(options -> options.replica(replica.pool()));
        replica.close();

        assertThatThrownBy(() -> readIn(READ_ONLY)).isInstanceOf(CannotCreateTransactionException.class);
        required(() -> insert("primary"));
        assertThat(rows()).containsExactly("primary");
    }

    private List<String> readIn(TransactionDefinition definition) throws SQLException {
        return manager.execute(definition, status -> TestDatabase.items(dataSource));
    }

    @Test
    void badOptionsAreRefusedWhenTheManagerIsBuilt() {
        for (Duration timeout : List.of(Duration.ZERO, Duration.ofSeconds(-1))) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> configure(options -> options.defaultTimeout(timeout)))
                    .withMessageContaining("defaultTimeout");
        }
        for (Duration first : List.of(Duration.ofSeconds(2), Duration.ofSeconds(-1))) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> configure(options -> options.retryBackoff(first, Duration.ofSeconds(1))))
                    .withMessageContaining("retryBackoff");
        }
        assertThatIllegalArgumentException()
                .isThrownBy(() -> configure(options -> options.resultType(int.class, result -> null)));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> JdbcTransactionManager.create(dataSource))
                .withMessageContaining("pool itself");
    }
}
