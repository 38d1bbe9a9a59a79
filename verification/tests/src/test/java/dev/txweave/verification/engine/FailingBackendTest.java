package dev.txweave.verification.engine;

import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import ch.qos.logback.classic.Level;
import dev.txweave.CannotCreateTransactionException;
import dev.txweave.CommitOutcomeUnknownException;
import dev.txweave.NestedTransactionNotSupportedException;
import dev.txweave.TransactionSystemException;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.spi.CommitFailedException;
import java.io.IOException;
import java.sql.SQLException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The engine's half of the SPI's contract: what it makes of each call failing. */
class FailingBackendTest extends OnDatabase {
    private final IOException fault = new IOException("fault");
    private FaultyManager backend;

    @BeforeEach
    void useFaultyBackend() {
        backend = FaultyManager.over(database.pool());
        use(backend, backend.dataSource);
    }

    @ParameterizedTest
    @ValueSource(strings = {"begin", "suspend"})
    void theOuterTransactionIsResumedWhenTheInnerCannotBegin(String call) throws Exception {
        required(() -> {
            insert("before");
            current().register(new Recorder(calls));
            backend.failNext(call, fault);
            assertThatThrownBy(() -> requiresNew(() -> insert("inner")))
                    .isInstanceOf(CannotCreateTransactionException.class)
                    .hasMessageContaining("Scopes.requiresNew")
                    .hasCause(fault);
            assertThat(calls).containsExactly("suspend", "resume");
            insert("after");
        });
        assertThat(rows()).containsExactly("after", "before");
    }

    @Test
    void aFailedResumeDoomsTheOuterBeyondTheReachOfSavepoints() {
        backend.failNext("resume", fault);
        assertThatThrownBy(() -> required(() -> {
                    insert("outer");
                    catchThrowable(() -> nested(() -> {
                        catchThrowable(() -> required(this::fail));
                        requiresNew(() -> insert("inner"));
                    }));
                }))
                .isInstanceOf(UnexpectedRollbackException.class);
        assertThat(rows()).containsExactly("inner");
    }

    @Test
    void aFailedRollbackIsSuppressedByTheApplicationsException() {
        backend.failNext("rollback", fault);
        assertThatThrownBy(() -> required(() -> insertAndFail("a"))).isSameAs(boom);
        assertThat(boom.getSuppressed()).hasSize(1);
        assertThat(boom.getSuppressed()[0])
                .isInstanceOf(TransactionSystemException.class)
                .hasCause(fault);
        assertThat(rows()).isEmpty();
    }

    @Test
    void aFailedRollbackThatWasAskedForIsThrown() {
        backend.failNext("rollback", fault);
        assertThatThrownBy(() -> required(() -> {
                    insert("a");
                    current().setRollbackOnly();
                }))
                .isInstanceOf(TransactionSystemException.class)
                .hasMessageContaining("Nothing was committed");
        assertThat(rows()).isEmpty();
    }

    @Test
    void aFailedRollbackYieldsToTheFailureThatCausedIt() {
        assertThat(vetoedWithRollbackFailing(fault)).isSameAs(boom);
        assertThat(boom.getSuppressed()).singleElement().isInstanceOf(TransactionSystemException.class);
        assertThat(calls).contains("ROLLED_BACK");
        assertThat(rows()).isEmpty();
    }

    @Test
    void aRollbackThatMayHaveCommittedGoesBeforeTheFailureThatCausedIt() {
        assertThat(vetoedWithRollbackFailing(CommitFailedException.outcomeUnknown("closed early", fault)))
                .isInstanceOf(CommitOutcomeUnknownException.class)
                .hasCause(fault)
                .hasSuppressedException(boom);
        assertThat(calls).contains("UNKNOWN").doesNotContain("ROLLED_BACK");
    }

    private Throwable vetoedWithRollbackFailing(Exception failure) {
        backend.failNext("flush", boom);
        backend.failNext("rollback", failure);
        return catchThrowable(() -> required(() -> {
            insert("a");
            current().register(new Recorder(calls));
        }));
    }

    @Test
    void aRefusedCommitIsReportedAsRolledBack() {
        CommitFailedException refusal = CommitFailedException.rolledBack("it was refused", fault);
        refusal.addSuppressed(boom);
        assertThat(commitFailing(refusal))
                .isInstanceOf(TransactionSystemException.class)
                .hasMessageContainingAll("Scopes.required", "it was refused")
                .hasCause(fault)
                .hasSuppressedException(boom);
        assertThat(calls).containsExactly("beforeCommit", "beforeCompletion", "ROLLED_BACK", "afterRollback");
    }

    @Test
    void aCommitInDoubtIsReportedAsUnknown() {
        assertThat(commitFailing(CommitFailedException.outcomeUnknown("no reply", fault)))
                .isInstanceOf(CommitOutcomeUnknownException.class)
                .hasCause(fault);
        assertThat(commitFailing(boom))
                .isInstanceOf(CommitOutcomeUnknownException.class)
                .hasCause(boom);
        assertThat(calls).containsOnly("beforeCommit", "beforeCompletion", "UNKNOWN");
    }

    private Throwable commitFailing(Exception failure) {
        backend.failNext("commit", failure);
        return catchThrowable(() -> required(() -> {
            insert("a");
            current().register(new Recorder(calls));
            current().afterRollback(() -> calls.add("afterRollback"));
        }));
    }

    @Test
    void aFailedReleaseDoesNotUndoTheNewsOfACommit() throws Exception {
        backend.failNext("release", fault);
        required(() -> insert("a"));
        assertThat(logged(Level.ERROR)).hasSize(1);
        assertThat(rows()).containsExactly("a");
    }

    @Test
    void aFailedFlushRollsBackTheScopeThatItBelongsTo() throws Exception {
        backend.failNext("flush", boom);
        assertThatThrownBy(() -> required(() -> insert("at commit"))).isSameAs(boom);
        required(() -> {
            insert("outer");
            assertThatThrownBy(() -> nested(() -> {
                        insert("nested");
                        backend.failNext("flush", boom);
                    }))
                    .isSameAs(boom);
            backend.failNext("flush", boom);
            assertThatThrownBy(current()::flush).isSameAs(boom);
        });
        assertThatThrownBy(() -> required(() -> {
                    insert("before a savepoint");
                    backend.failNext("flush", boom);
                    catchThrowable(() -> nested(() -> {}));
                }))
                .isInstanceOf(UnexpectedRollbackException.class);
        assertThat(rows()).containsExactly("outer");
    }

    @Test
    void aSavepointThatCannotBeMadeStopsOnlyItsScope() throws Exception {
        required(() -> {
            insert("outer");
            backend.failNext("createSavepoint", fault);
            assertThatThrownBy(() -> nested(() -> insert("a"))).isInstanceOf(CannotCreateTransactionException.class);
            backend.failNext("createSavepoint", new UnsupportedOperationException("there are none"));
            assertThatThrownBy(() -> nested(() -> insert("b")))
                    .isInstanceOf(NestedTransactionNotSupportedException.class)
                    .hasMessageContaining("there are none");
        });
        assertThat(rows()).containsExactly("outer");
    }

    @ParameterizedTest
    @ValueSource(strings = {"rollbackToSavepoint", "releaseSavepoint"})
    void aFailedSavepointOperationDoomsTheWholeTransaction(String call) {
        backend.failNext(call, fault);
        assertThatThrownBy(() -> required(() -> {
                    insert("outer");
                    catchThrowable(() -> nested(() -> assertThatThrownBy(() -> nested(() -> insertAndFail("inner")))
                            .isSameAs(boom)));
                }))
                .isInstanceOf(UnexpectedRollbackException.class)
                .hasCause(fault);
        assertThat(boom.getSuppressed()).hasSize(1);
        assertThat(rows()).isEmpty();
    }

    @Test
    void aConflictAtCommitIsRetriedButAnUnknownOutcomeIsNot() {
        SQLException conflict = new SQLException("conflict", "40001");
        var retrying = DEFAULT.toBuilder().retries(3).build();
        backend.failNext("commit", CommitFailedException.rolledBack("conflict", conflict));
        manager.run(retrying, status -> insert("attempt " + (calls.add("ran") ? calls.size() : 0)));
        assertThat(rows()).containsExactly("attempt 2");

        backend.failNext("commit", CommitFailedException.outcomeUnknown("conflict", conflict));
        assertThatThrownBy(() -> manager.run(retrying, status -> calls.add("ran")))
                .isInstanceOf(CommitOutcomeUnknownException.class);
        assertThat(calls).hasSize(3);
    }

    @Test
    void aRetryThatCannotBeginKeepsTheConflict() {
        SQLException conflict = new SQLException("conflict", "40001");
        assertThatThrownBy(() -> manager.run(DEFAULT.toBuilder().retries(3).build(), status -> {
                    backend.failNext("begin", fault);
                    throw conflict;
                }))
                .isInstanceOf(CannotCreateTransactionException.class)
                .hasSuppressedException(conflict);
    }
}
