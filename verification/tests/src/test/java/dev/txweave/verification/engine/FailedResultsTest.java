package dev.txweave.verification.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.Transactional;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.fixture.Scopes;
import io.vavr.control.Try;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

class FailedResultsTest extends OnDatabase {

    record Outcome(Exception error) {}

    @Transactional
    private Object insertAndReturn(String name, Object result) {
        insert(name);
        return result;
    }

    private void returnUnchanged(String name, Object result) {
        assertThat(insertAndReturn(name, result)).isSameAs(result);
    }

    @Test
    void failedValuesRollBack() {
        FutureTask<Void> task = new FutureTask<>(this::fail, null);
        task.run();
        CompletableFuture<Void> cancelled = new CompletableFuture<>();
        cancelled.cancel(false);
        returnUnchanged("task", task);
        returnUnchanged("cancelled", cancelled);
        returnUnchanged("future", CompletableFuture.failedFuture(boom));
        returnUnchanged("stage", CompletableFuture.failedStage(boom));
        returnUnchanged("try", Try.failure(boom));
        assertThat(rows()).isEmpty();
    }

    @Test
    void successesPendingFuturesAndFailuresThatTheRulesExcuseCommit() {
        returnUnchanged(
                "checked", CompletableFuture.failedFuture(new IOException()).thenApply(value -> value));
        returnUnchanged("checked try", Try.failure(new IOException()));
        returnUnchanged("completed", CompletableFuture.completedStage(1));
        returnUnchanged("pending", new CompletableFuture<>());
        returnUnchanged("success", Try.success(1));
        returnUnchanged("unknown type", new Outcome(boom));
        assertThat(rows()).hasSize(6);
    }

    @Test
    void aStageThatCannotBeConvertedIsStillRead() {
        CompletableFuture<Void> stage = new CompletableFuture<>() {
            @Override
            public CompletableFuture<Void> toCompletableFuture() {
                throw new UnsupportedOperationException();
            }
        };
        returnUnchanged("pending", stage);
        stage.completeExceptionally(boom);
        returnUnchanged("failed", stage);
        assertThat(rows()).containsExactly("pending");
    }

    @Test
    void anInterruptNeitherHidesAFailureNorIsLost() {
        FutureTask<Void> task = new FutureTask<>(this::fail, null) {
            @Override
            public Void get() throws InterruptedException, ExecutionException {
                if (Thread.interrupted()) {
                    throw new InterruptedException();
                }
                return super.get();
            }
        };
        task.run();
        manager.execute(DEFAULT, status -> {
            insert("a");
            Thread.currentThread().interrupt();
            return task;
        });
        assertThat(Thread.interrupted()).isTrue();
        assertThat(rows()).isEmpty();
    }

    @Test
    void aFailedValueFromAJoinedScopeDoomsTheTransaction() {
        configure(options -> options.rollbackOnJoinedFailure(false));
        assertThatThrownBy(() -> Scopes.required(() -> returnUnchanged("a", Try.failure(boom))))
                .isInstanceOf(UnexpectedRollbackException.class)
                .hasCause(boom);
        assertThat(rows()).isEmpty();
    }

    @Test
    void aRegisteredTypeIsRead() {
        configure(options -> options.resultType(Outcome.class, Outcome::error));
        returnUnchanged("failed", new Outcome(boom));
        returnUnchanged("future", CompletableFuture.failedFuture(boom));
        returnUnchanged("fine", new Outcome(null));
        assertThat(rows()).containsExactly("fine");
    }

    @Test
    void aResultThatCannotBeReadRollsBack() {
        configure(options -> options.resultType(Outcome.class, outcome -> {
            throw boom;
        }));
        assertThatThrownBy(() -> insertAndReturn("a", new Outcome(null))).isSameAs(boom);
        assertThat(rows()).isEmpty();
    }
}
