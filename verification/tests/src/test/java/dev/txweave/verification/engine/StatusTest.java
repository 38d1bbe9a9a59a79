package dev.txweave.verification.engine;

import static dev.txweave.Propagation.NESTED;
import static dev.txweave.Propagation.NOT_SUPPORTED;
import static dev.txweave.Propagation.REQUIRED;
import static dev.txweave.Propagation.REQUIRES_NEW;
import static dev.txweave.Propagation.SUPPORTS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import ch.qos.logback.classic.Level;
import dev.txweave.IllegalTransactionStateException;
import dev.txweave.Isolation;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionSavepoint;
import dev.txweave.TransactionStatus;
import dev.txweave.fixture.Scopes;
import java.sql.Connection;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StatusTest extends OnDatabase {
    private static final TransactionDefinition REPORT = TransactionDefinition.builder()
            .name("report")
            .labels("slow")
            .readOnly(true)
            .isolation(Isolation.SERIALIZABLE)
            .timeout(Duration.ofHours(1))
            .build();

    @Test
    void aJoinedScopeHasItsOwnNameAndTheTransactionsSettings() {
        manager.run(REPORT, outer -> {
            assertThat(outer.labels()).containsExactly("slow");
            manager.run(named("inner", REQUIRED), inner -> {
                assertThat(current()).isSameAs(inner);
                assertThat(inner.name()).isEqualTo("inner");
                assertThat(inner.labels()).isEmpty();
                assertThat(inner.isReadOnly()).isTrue();
                assertThat(inner.isolation()).isEqualTo(Isolation.SERIALIZABLE);
                assertThat(inner.remainingTime().orElseThrow()).isBetween(Duration.ofMinutes(50), Duration.ofHours(1));
            });
            manager.run(named("apart", REQUIRES_NEW), apart -> {
                assertThat(apart.isReadOnly()).isFalse();
                assertThat(apart.remainingTime()).isEmpty();
            });
            assertThat(current()).isSameAs(outer);
        });
    }

    @Test
    void theFlagsTellTheKindOfScope() {
        manager.run(DEFAULT, outer -> {
            assertThat(flags(outer)).containsExactly(true, true, false, false);
            manager.run(DEFAULT, joined -> assertThat(flags(joined)).containsExactly(true, false, false, false));
            manager.run(
                    named("n", NESTED), nested -> assertThat(flags(nested)).containsExactly(true, false, true, false));
            manager.run(
                    named("e", NOT_SUPPORTED), empty -> assertThat(flags(empty)).containsOnly(false));
            outer.afterCommit(() -> assertThat(flags(outer)).containsExactly(false, true, false, true));
        });
    }

    private static List<Boolean> flags(TransactionStatus status) {
        return List.of(status.isActive(), status.isNewTransaction(), status.hasSavepoint(), status.isCompleted());
    }

    @Test
    void aJoinedScopesRollbackOnlyShowsOutsideOnceItHasEnded() {
        TransactionStatus outer = manager.begin(DEFAULT);
        manager.run(DEFAULT, inner -> {
            assertThat(inner.isRollbackOnly()).isFalse();
            inner.setRollbackOnly();
            assertThat(inner.isRollbackOnly()).isTrue();
            assertThat(outer.isRollbackOnly()).isFalse();
        });
        assertThat(outer.isRollbackOnly()).isTrue();
        manager.rollback(outer);
    }

    @Test
    void isolationWithNoTransactionIsWarnedOf() {
        manager.run(REPORT.toBuilder().propagation(SUPPORTS).build(), status -> {
            assertThat(status.isolation()).isEqualTo(Isolation.DEFAULT);
            assertThat(status.remainingTime()).isEmpty();
        });
        manager.run(REPORT, status -> {});
        assertThat(logged(Level.WARN)).singleElement().asString().contains("report", "isolation");
    }

    @ParameterizedTest
    @CsvSource({"DEFAULT, 2", "READ_UNCOMMITTED, 1", "READ_COMMITTED, 2", "REPEATABLE_READ, 4", "SERIALIZABLE, 8"})
    void eachIsolationReachesTheDriverAndIsRestored(Isolation isolation, int level) throws Exception {
        usePoolOfOne();
        manager.run(DEFAULT.toBuilder().isolation(isolation).build(), status -> {
            try (Connection connection = dataSource.getConnection()) {
                assertThat(connection.unwrap(org.h2.jdbc.JdbcConnection.class).getTransactionIsolation())
                        .isEqualTo(level);
            }
        });
        try (Connection next = database.pool().getConnection()) {
            assertThat(next.getTransactionIsolation()).isEqualTo(Connection.TRANSACTION_READ_COMMITTED);
        }
    }

    @Test
    void aManualSavepointCanBeRolledBackToRepeatedlyAndLiftsADoom() {
        manager.run(DEFAULT, status -> {
            insert("kept");
            TransactionSavepoint savepoint = status.createSavepoint();
            catchThrowable(() -> Scopes.required(() -> insertAndFail("first")));
            status.rollbackToSavepoint(savepoint);
            insert("second");
            status.afterCommit(() -> calls.add("undone"));
            status.rollbackToSavepoint(savepoint);
            insert("third");
            status.afterCommit(() -> calls.add("kept"));
            status.releaseSavepoint(savepoint);
        });
        assertThat(rows()).containsExactly("kept", "third");
        assertThat(calls).containsExactly("kept");
    }

    @Test
    void aSavepointThatIsGoneOrOutOfReachIsRefused() {
        TransactionSavepoint foreign = manager.execute(DEFAULT, TransactionStatus::createSavepoint);
        manager.run(DEFAULT, status -> {
            TransactionSavepoint first = status.createSavepoint();
            TransactionSavepoint second = status.createSavepoint();
            status.rollbackToSavepoint(first);
            insert("a");
            assertGone(status, second);
            assertGone(status, foreign);
            TransactionSavepoint inNested = manager.execute(named("nested", NESTED), nested -> {
                assertThatThrownBy(() -> nested.rollbackToSavepoint(first)).hasMessageContaining("outside a NESTED");
                TransactionSavepoint own = nested.createSavepoint();
                nested.rollbackToSavepoint(own);
                return own;
            });
            assertGone(status, inNested);
            status.releaseSavepoint(first);
            assertGone(status, first);
            manager.run(named("none", NOT_SUPPORTED), none -> {
                assertThatThrownBy(none::createSavepoint).hasMessageContaining("no transaction");
                assertThatThrownBy(status::createSavepoint).hasMessageContaining("suspended");
            });
            status.createSavepoint();
        });
        assertThat(rows()).containsExactly("a");
    }

    private static void assertGone(TransactionStatus status, TransactionSavepoint savepoint) {
        assertThatThrownBy(() -> status.rollbackToSavepoint(savepoint))
                .isInstanceOf(IllegalTransactionStateException.class)
                .hasMessageContaining("is gone");
        assertThatThrownBy(() -> status.releaseSavepoint(savepoint)).hasMessageContaining("is gone");
    }

    @Test
    void resourcesFollowTheirTransactionThroughSuspension() throws Exception {
        Scopes.required(() -> {
            current().bindResource("key", "outer");
            Scopes.required(
                    () -> assertThat(current().resource("key", String.class)).contains("outer"));
            Scopes.requiresNew(() -> {
                assertThat(current().resource("key", String.class)).isEmpty();
                current().bindResource("key", "inner");
            });
            assertThatThrownBy(() -> current().bindResource("key", "other"))
                    .isInstanceOf(IllegalTransactionStateException.class);
            assertThat(current().resource("key", String.class)).contains("outer");
            current().unbindResource("key");
            assertThat(current().resource("key", String.class)).isEmpty();
        });
    }

    @Test
    void aSavepointRollbackUnbindsWhatTheUndoneWorkBound() throws Exception {
        Scopes.required(() -> {
            Scopes.nested(() -> current().bindResource("kept", 1));
            Scopes.nested(() -> {
                current().bindResource("undone", 2);
                current().setRollbackOnly();
            });
            assertThat(current().resource("kept", Integer.class)).contains(1);
            assertThat(current().resource("undone", Integer.class)).isEmpty();
        });
    }

    @Test
    void anEndedScopeTakesNothingMore() {
        manager.run(DEFAULT, outer -> {
            TransactionStatus ended = manager.execute(DEFAULT, inner -> inner);
            assertThat(ended.isCompleted()).isTrue();
            for (Runnable misuse : List.<Runnable>of(
                    ended::flush,
                    ended::createSavepoint,
                    () -> ended.bindResource("key", 1),
                    () -> ended.unbindResource("key"),
                    () -> ended.beforeCommit(() -> {}),
                    () -> ended.afterCommit(() -> {}))) {
                assertThatThrownBy(misuse::run).hasMessageContaining("already completed");
            }
            outer.afterCommit(
                    () -> assertThatThrownBy(outer::setRollbackOnly).hasMessageContaining("already completed"));
        });
        TransactionStatus finished = manager.execute(DEFAULT, status -> status);
        assertThatThrownBy(() -> finished.afterCommit(() -> {})).hasMessageContaining("already completed");
    }
}
