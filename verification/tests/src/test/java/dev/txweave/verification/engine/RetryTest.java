package dev.txweave.verification.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.txweave.AfterCommitException;
import dev.txweave.Propagation;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionStatus;
import dev.txweave.Transactional;
import dev.txweave.fixture.Scopes;
import java.sql.BatchUpdateException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** When the engine retries. The conformance suite does it under real contention. */
class RetryTest extends OnDatabase {
    private static final TransactionDefinition RETRYING =
            DEFAULT.toBuilder().retries(2).build();

    private final SQLException conflict = new SQLException("conflict", "40001");
    private int attempts;

    @BeforeEach
    void doNotPause() {
        configure(options -> options.retryBackoff(Duration.ZERO, Duration.ZERO));
    }

    @Transactional(retries = 2)
    private void retrying(Scopes.Work firstAttempt) throws Exception {
        insert("attempt " + ++attempts);
        current().afterCompletion(outcome -> calls.add(outcome.name()));
        if (attempts == 1) {
            firstAttempt.run();
        }
    }

    private void conflict() throws SQLException {
        throw conflict;
    }

    private void alwaysConflict(TransactionStatus status) throws SQLException {
        attempts++;
        conflict();
    }

    @Test
    void onlyTheWinningAttemptCommitsAndHearsOfIt() throws Exception {
        retrying(this::conflict);
        assertThat(rows()).containsExactly("attempt 2");
        assertThat(calls).containsExactly("ROLLED_BACK", "COMMITTED");
    }

    @Test
    void theLastFailureIsThrownWhenTheRetriesAreUsedUp() {
        assertThatThrownBy(() -> manager.run(RETRYING, this::alwaysConflict)).isSameAs(conflict);
        assertThat(attempts).isEqualTo(3);
    }

    @ParameterizedTest
    @CsvSource({"40001, 2", "40P01, 2", "40002, 1", "40003, 1", "23505, 1", ", 1"})
    void onlyConflictsAreRetriedHoweverTheyAreWrapped(String state, int expected) {
        BatchUpdateException batch = new BatchUpdateException();
        batch.setNextException(new SQLException("failure", state));
        RuntimeException wrapper = new RuntimeException(new IllegalStateException(batch));
        batch.initCause(wrapper);
        catchThrowable(() -> retrying(() -> {
            throw wrapper;
        }));
        assertThat(attempts).isEqualTo(expected);
    }

    @Test
    void aConflictSwallowedAboveAJoinedScopeIsRetriedWhateverIsThrownNext() throws Exception {
        retrying(() -> {
            catchThrowable(() -> Scopes.required(this::conflict));
            fail();
        });
        assertThat(rows()).containsExactly("attempt 2");
    }

    @Test
    void aConflictReturnedAsAValueIsRetriedWithAFreshStatus() {
        List<TransactionStatus> statuses = new ArrayList<>();
        CompletableFuture<String> result = manager.execute(RETRYING, status -> {
            statuses.add(status);
            insert("attempt " + ++attempts);
            return attempts == 1 ? CompletableFuture.failedFuture(conflict) : CompletableFuture.completedFuture("won");
        });
        assertThat(result).isCompletedWithValue("won");
        assertThat(statuses).extracting(TransactionStatus::isRollbackOnly).containsExactly(true, false);
        assertThat(rows()).containsExactly("attempt 2");
    }

    @ParameterizedTest
    @EnumSource(names = {"REQUIRED", "NESTED", "NOT_SUPPORTED"})
    void aScopeThatDoesNotOwnItsTransactionDoesNotRetry(Propagation propagation) {
        assertThatThrownBy(() -> Scopes.required(() -> manager.run(
                        RETRYING.toBuilder().propagation(propagation).build(), this::alwaysConflict)))
                .isSameAs(conflict);
        assertThat(attempts).isEqualTo(1);
    }

    @Test
    void anInnerTransactionRetriesWhileTheOuterStaysSuspended() throws Exception {
        Scopes.required(() -> {
            insert("outer");
            current().register(new Recorder(calls));
            catchThrowable(() -> manager.run(
                    RETRYING.toBuilder().propagation(Propagation.REQUIRES_NEW).build(), this::alwaysConflict));
            assertThat(calls).containsExactly("suspend", "resume");
        });
        assertThat(attempts).isEqualTo(3);
        assertThat(rows()).containsExactly("outer");
    }

    @Test
    void committedWorkIsNeverRepeated() {
        Runnable conflicting = () -> {
            throw new IllegalStateException(conflict);
        };
        assertThatThrownBy(() -> retrying(() -> current().afterCommit(conflicting)))
                .isInstanceOf(AfterCommitException.class);
        assertThat(attempts).isEqualTo(1);
        assertThatThrownBy(() -> manager.run(RETRYING, status -> {
                    attempts++;
                    Scopes.requiresNew(() -> current().afterCommit(conflicting));
                }))
                .isInstanceOf(AfterCommitException.class);
        assertThat(attempts).isEqualTo(2);
    }

    @Test
    void anExceptionThatCommitsIsNotRetried() {
        assertThatThrownBy(() -> retrying(() -> {
                    throw new Exception(conflict);
                }))
                .hasCause(conflict);
        assertThat(rows()).containsExactly("attempt 1");
    }

    @Test
    void aPauseThatWouldOutlastTheTimeoutIsNotBegun() {
        configure(options -> options.retryBackoff(Duration.ofHours(4), Duration.ofHours(4)));
        assertThatThrownBy(() -> manager.run(
                        RETRYING.toBuilder().timeout(Duration.ofHours(1)).build(), this::alwaysConflict))
                .isSameAs(conflict);
        assertThat(attempts).isEqualTo(1);
    }

    @Test
    void attemptsShareOneTimeoutAndThePausesDouble() {
        configure(options -> options.retryBackoff(Duration.ofMillis(20), Duration.ofHours(1)));
        List<Duration> left = new ArrayList<>();
        catchThrowable(() -> manager.run(
                DEFAULT.toBuilder().retries(4).timeout(Duration.ofHours(1)).build(), status -> {
                    left.add(status.remainingTime().orElseThrow());
                    conflict();
                }));
        for (int retry = 0; retry < 4; retry++) {
            assertThat(left.get(retry).minus(left.get(retry + 1)))
                    .isGreaterThanOrEqualTo(Duration.ofMillis(10L << retry));
        }
    }

    @Test
    void anInterruptEndsTheRetriesAndIsKept() {
        assertThatThrownBy(() -> manager.run(RETRYING, status -> {
                    Thread.currentThread().interrupt();
                    alwaysConflict(status);
                }))
                .isSameAs(conflict);
        assertThat(Thread.interrupted()).isTrue();

        configure(options -> options.retryBackoff(Duration.ofHours(1), Duration.ofHours(1)));
        Thread sleeper = Thread.currentThread();
        new Thread(() -> {
                    while (sleeper.getState() != Thread.State.TIMED_WAITING) {
                        Thread.yield();
                    }
                    sleeper.interrupt();
                })
                .start();
        assertThatThrownBy(() -> manager.run(RETRYING, this::alwaysConflict)).isSameAs(conflict);
        assertThat(Thread.interrupted()).isTrue();
        assertThat(attempts).isEqualTo(2);
    }
}
