package dev.txweave.verification.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.zaxxer.hikari.HikariDataSource;
import dev.txweave.CannotCreateTransactionException;
import dev.txweave.IllegalTransactionStateException;
import dev.txweave.Propagation;
import dev.txweave.TransactionBoundary;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionManager;
import dev.txweave.TransactionStatus;
import dev.txweave.TransactionSynchronization;
import dev.txweave.TransactionSystemException;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.fixture.Scopes;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.lang.reflect.Proxy;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicInteger;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;

/** Outcomes on the paths that take two unusual things at once. */
class RarePathsTest extends OnDatabase {
    private static final TransactionDefinition RETRYING =
            TransactionDefinition.builder().retries(1).build();

    private final SQLException conflict = new SQLException("conflict", "40001");

    @Test
    void aConflictInTheLastFlushIsRetriedWhenTheWorkReturnedAValue() {
        FaultyManager faulty = useFaultyBackend();
        faulty.failNext("flush", new IllegalStateException(conflict));
        AtomicInteger attempts = new AtomicInteger();
        int winner = manager.execute(RETRYING, status -> {
            insert("attempt " + attempts.incrementAndGet());
            return attempts.get();
        });
        assertThat(winner).isEqualTo(2);
        assertThat(rows()).containsExactly("attempt 2");
    }

    @Test
    void aConflictThatReadingTheResultRevealsIsRetried() {
        configure(options -> options.resultType(Integer.class, attempt -> {
            if (attempt == 1) {
                throw new IllegalStateException(conflict);
            }
            return null;
        }));
        AtomicInteger attempts = new AtomicInteger();
        manager.execute(RETRYING, status -> {
            insert("attempt " + attempts.incrementAndGet());
            return attempts.get();
        });
        assertThat(rows()).containsExactly("attempt 2");
    }

    @Test
    void aFailedStageThatIsNoFutureRollsBack() {
        CompletableFuture<Object> failed = CompletableFuture.failedFuture(boom);
        Object stage = Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {CompletionStage.class}, (proxy, method, arguments) -> {
                    if (method.getName().equals("toCompletableFuture")) {
                        throw new UnsupportedOperationException();
                    }
                    return method.invoke(failed, arguments);
                });
        manager.execute(DEFAULT, status -> {
            insert("a");
            return stage;
        });
        assertThat(rows()).isEmpty();
    }

    @Test
    void anErrorWhileAnInnerScopeEndsKeepsTheOuterFromCommitting() {
        logAtDebug();
        RuntimeException unprintable = new IllegalStateException() {
            @Override
            public String toString() {
                throw new StackOverflowError();
            }
        };
        assertThatThrownBy(() -> manager.run(DEFAULT, outer -> {
                    insert("a");
                    assertThatThrownBy(() -> manager.run(DEFAULT, inner -> {
                                throw unprintable;
                            }))
                            .isInstanceOf(StackOverflowError.class);
                }))
                .isInstanceOf(UnexpectedRollbackException.class);
        assertThat(rows()).isEmpty();
    }

    @Test
    void scopesThatFollowOneAnotherKeepTheirOwnSettings() {
        TransactionBoundary committing = TransactionBoundary.of(DEFAULT, "").withRollbackRule(failure -> false);
        TransactionBoundary undoing = committing.withRollbackRule(failure -> true);
        for (TransactionBoundary boundary : List.of(committing, undoing)) {
            TransactionBoundary.Call call = boundary.enter();
            insert(boundary == committing ? "kept" : "undone");
            call.retryAfterThrow(boom);
        }
        for (String name : List.of("first", "second")) {
            manager.run(
                    named(name, Propagation.REQUIRED),
                    status -> assertThat(status.name()).isEqualTo(name));
        }
        for (TransactionManager each : List.of(manager, FaultyManager.over(database.pool()))) {
            each.run(DEFAULT, status -> assertThat(each.currentStatus()).containsSame(status));
        }
        assertThat(rows()).containsExactly("kept");
    }

    @Test
    void workThatACallbackLeavesForTheBackEndIsFlushedBeforeTheCommit() {
        FaultyManager faulty = useFaultyBackend();
        assertThatThrownBy(() -> manager.run(DEFAULT, status -> {
                    insert("a");
                    status.register(new TransactionSynchronization() {
                        @Override
                        public void flushForCommit() {
                            faulty.failNext("flush", boom);
                        }
                    });
                }))
                .isSameAs(boom);
        assertThat(rows()).isEmpty();
    }

    @Test
    void aFailedSuspensionResumesTheCallbacksThatItHadSuspended() {
        RuntimeException cannotResume = new IllegalStateException();
        manager.run(DEFAULT, status -> {
            status.register(new Recorder(calls).on("resume", () -> {
                throw cannotResume;
            }));
            status.register(new Recorder(calls).on("suspend", this::fail));
            assertThatThrownBy(() -> Scopes.requiresNew(() -> insert("inner"))).isSameAs(boom);
        });
        assertThat(boom.getSuppressed()).containsExactly(cannotResume);
        assertThat(rows()).isEmpty();
    }

    @Test
    void aDoomedTransactionFlushesNothingForASavepoint() {
        assertThatThrownBy(() -> manager.run(DEFAULT, status -> {
                    status.register(new Recorder(calls));
                    manager.run(DEFAULT, TransactionStatus::setRollbackOnly);
                    assertThatThrownBy(status::createSavepoint).isInstanceOf(CannotCreateTransactionException.class);
                }))
                .isInstanceOf(UnexpectedRollbackException.class);
        assertThat(calls).doesNotContain("beforeSavepoint");
    }

    @Test
    void aFailedRollbackOfAScopeThatWasLeftOpenIsReported() {
        FaultyManager faulty = useFaultyBackend();
        assertThatThrownBy(() -> manager.run(DEFAULT, status -> {
                    manager.begin(named("left open", Propagation.REQUIRES_NEW));
                    insert("a");
                    faulty.failNext("rollback", boom);
                }))
                .isInstanceOf(IllegalTransactionStateException.class)
                .satisfies(told -> assertThat(told.getSuppressed())
                        .singleElement()
                        .isInstanceOf(TransactionSystemException.class));
        assertThat(rows()).isEmpty();
    }

    @Test
    void beforeCompletionIsTooLateForABeforeCommitAction() {
        List<Throwable> told = new ArrayList<>();
        manager.run(
                DEFAULT,
                status -> status.register(new Recorder(calls)
                        .on(
                                "beforeCompletion",
                                () -> told.add(catchThrowable(() -> status.beforeCommit(this::fail))))));
        assertThat(told).singleElement().isInstanceOf(IllegalTransactionStateException.class);
    }

    @Test
    void aRefusalNamesTheJoinedScopeThatCausedIt() {
        manager.run(
                named("outer", Propagation.REQUIRED),
                outer -> manager.run(named("inner", Propagation.REQUIRED), inner -> {
                    assertThatThrownBy(() -> dataSource.getConnection().commit())
                            .hasMessageContaining("refused in inner");
                    assertThat(inner).hasToString("inner [REQUIRED]");
                }));
    }

    @Test
    void onlyTheManagersDataSourceAndItsWrappersPassItsCheck() {
        HikariDataSource wrapper = closeAfter(new HikariDataSource());
        wrapper.setDataSource(dataSource);
        wrapper.setInitializationFailTimeout(-1);
        wrapper.setMinimumIdle(0);
        manager.checkDataSource(dataSource);
        manager.checkDataSource(closeAfter(new HikariDataSource(wrapper)));
        for (DataSource other : List.of(
                database.pool(), JdbcTransactionManager.create(database.pool()).dataSource())) {
            assertThatThrownBy(() -> manager.checkDataSource(other)).isInstanceOf(IllegalArgumentException.class);
        }
    }

    private FaultyManager useFaultyBackend() {
        FaultyManager faulty = FaultyManager.over(database.pool());
        use(faulty, faulty.dataSource);
        return faulty;
    }
}
