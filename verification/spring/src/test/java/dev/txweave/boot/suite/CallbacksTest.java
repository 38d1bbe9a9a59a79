package dev.txweave.boot.suite;

import static dev.txweave.boot.suite.rig.Sides.failureOf;
import static dev.txweave.boot.suite.rig.Sides.stockOrStarter;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.springframework.transaction.interceptor.TransactionAspectSupport.currentTransactionStatus;

import dev.txweave.boot.suite.rig.Diary;
import dev.txweave.boot.suite.rig.OnShop;
import dev.txweave.boot.suite.rig.Work;
import dev.txweave.boot.suite.shop.Events;
import dev.txweave.fixture.Failure;
import java.sql.Connection;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.jdbc.datasource.DataSourceUtils;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Synchronizations, listeners and events. */
class CallbacksTest extends OnShop {
    private final Diary diary = new Diary();

    private static void fail() {
        throw new Failure();
    }

    @Test
    void synchronizationsHearEachPhaseInOrder() throws Exception {
        scopes.required(() -> {
            diary.synchronize("a");
            currentTransactionStatus().flush();
            diary.lines.clear();
            scopes.required(() -> diary.synchronize("b"));
            assertThat(failureOf(() -> scopes.requiresNew(() -> {
                        diary.synchronize("c");
                        fail();
                    })))
                    .isEqualTo("Failure");
        });
        assertThat(String.join(", ", diary.lines))
                .isEqualTo("a.suspend, b.suspend, c.beforeCompletion,"
                        + " c.afterCompletion rolled back, a.resume, b.resume, a.beforeCommit, b.beforeCommit,"
                        + " a.beforeCompletion, b.beforeCompletion, a.afterCommit, b.afterCommit,"
                        + " a.afterCompletion committed, b.afterCompletion committed");
    }

    @Test
    void executionListenersSurroundThePhysicalSteps() {
        Diary heard = Diary.of(
                manager,
                () -> scopes.required(() -> {
                    scopes.required(() -> {});
                    scopes.notSupported(() -> {});
                    failureOf(() -> scopes.requiresNew(CallbacksTest::fail));
                }));
        assertThat(String.join(" ", heard.lines))
                .isEqualTo(
                        "beforeBegin afterBegin beforeBegin afterBegin beforeRollback afterRollback beforeCommit afterCommit");
    }

    @Test
    void anEmptyScopeHasSynchronizationsAndOneConnection() throws Exception {
        scopes.supports(() -> {
            diary.synchronize("a");
            Connection first = DataSourceUtils.getConnection(pool);
            DataSourceUtils.releaseConnection(first, pool);
            assertThat(DataSourceUtils.getConnection(pool)).isSameAs(first);
            DataSourceUtils.releaseConnection(first, pool);
        });
        assertThat(diary.lines)
                .containsExactly(
                        "a.beforeCommit", "a.beforeCompletion", "a.afterCommit", "a.afterCompletion committed");
    }

    @Test
    void beforeCommitMayWriteOrVeto() throws Exception {
        scopes.required(
                () -> context.publishEvent(new Events.BeforeCommit(() -> scopes.mandatory(() -> insert("kept")))));
        assertThat(failureOf(() ->
                        scopes.required(() -> diary.synchronize("a", "beforeCommit", () -> insertAndFail("undone")))))
                .isEqualTo("Failure");
        assertThat(diary.lines)
                .containsExactly("a.beforeCommit", "a.beforeCompletion", "a.afterCompletion rolled back");
        assertThat(database.items()).containsExactly("kept");
    }

    @Test
    void aWriteBeforeCompletionIsPartOfTheTransaction() throws Exception {
        scopes.required(() -> diary.synchronize("a", "beforeCompletion", () -> insert("kept")));
        assertThat(failureOf(() -> scopes.required(() -> {
                    diary.synchronize("a", "beforeCompletion", () -> insert("undone"));
                    fail();
                })))
                .isEqualTo("Failure");
        assertThat(database.items()).containsExactly("kept");
    }

    @Test
    void aFailureInTheCompletionPhasesIsOnlyLogged() throws Exception {
        scopes.required(() -> {
            insert("kept");
            diary.synchronize("a", "beforeCompletion", CallbacksTest::fail);
            diary.synchronize("b", "afterCompletion", CallbacksTest::fail);
            context.publishEvent(new Events.AfterCommit(CallbacksTest::fail));
            context.publishEvent(new Events.AfterCommit(() -> diary.lines.add("last")));
        });
        assertThat(diary.lines).endsWith("last");
        assertThat(database.items()).containsExactly("kept");
    }

    @Test
    void aFailedAfterCommitCallbackIsThrownAndTheRestStillRun() {
        Throwable thrown = catchThrowable(() -> scopes.required(() -> {
            insert("kept");
            diary.synchronize("a", "afterCommit", CallbacksTest::fail);
            diary.synchronize("b");
        }));
        assertThat(thrown).isInstanceOf(Failure.class);
        assertThat(Stream.of(thrown.getSuppressed())
                        .filter(note -> note.getMessage().contains("committed")))
                .hasSize(stockOrStarter(0, 1));
        assertThat(diary.lines.contains("b.afterCommit")).isEqualTo(stockOrStarter(false, true));
        assertThat(diary.lines).endsWith("b.afterCompletion committed");
        assertThat(database.items()).containsExactly("kept");
    }

    @Test
    void oneThatIsRegisteredDuringAPhaseRunsInIt() throws Exception {
        scopes.required(() -> diary.synchronize("a", "beforeCommit", () -> diary.synchronize("late")));
        assertThat(diary.lines.contains("late.beforeCommit")).isEqualTo(stockOrStarter(false, true));
        assertThat(diary.lines).contains("late.afterCommit");
    }

    @Test
    void eventsWaitForTheOutcome() throws Exception {
        Work publish = () -> {
            context.publishEvent(new Events.AfterCommit(() -> diary.lines.add("committed " + database.items())));
            context.publishEvent(new Events.AfterRollback(() -> diary.lines.add("rolled back")));
            context.publishEvent(new Events.Anyway(() -> diary.lines.add("anyway")));
            diary.lines.add("published");
        };
        scopes.supports(publish);
        scopes.required(() -> {
            publish.run();
            insert("a");
        });
        scopes.required(() -> {
            publish.run();
            currentTransactionStatus().setRollbackOnly();
        });
        assertThat(diary.lines)
                .containsExactly(
                        "anyway", "published", "published", "committed [a]", "anyway", "published", "rolled back");
    }

    @Test
    void aListenerWithANewTransactionBeginsOne() {
        Diary heard = Diary.of(
                manager,
                () -> scopes.required(() -> context.publishEvent(new Events.AfterCommitInNewTransaction(() -> {
                    insert("kept");
                    context.publishEvent(new Events.AfterCommit(() -> diary.lines.add("chained")));
                }))));
        assertThat(heard.begun()).isEqualTo(2);
        assertThat(diary.lines).containsExactly("chained");
        assertThat(database.items()).containsExactly("kept");
    }

    @Test
    void anEventThatIsPublishedAfterTheCommitIsDelivered() throws Exception {
        scopes.required(() -> diary.synchronize(
                "a",
                "afterCommit",
                () -> context.publishEvent(new Events.AfterCommit(() -> diary.lines.add("event")))));
        assertThat(diary.lines).endsWith("event");
    }

    @Test
    void aResourceThatIsBoundForTheTransactionIsStillThereAfterwards() throws Exception {
        scopes.required(() -> {
            TransactionSynchronizationManager.bindResource(this, "mine");
            diary.synchronize(
                    "a",
                    "afterCompletion",
                    () -> diary.lines.add((String) TransactionSynchronizationManager.unbindResource(this)));
        });
        assertThat(diary.lines).endsWith("mine");
    }

    @Test
    void mandatoryFindsNoTransactionAfterTheCommit() throws Exception {
        scopes.required(() -> context.publishEvent(
                new Events.AfterCommit(() -> diary.lines.add(failureOf(() -> scopes.mandatory(() -> {}))))));
        assertThat(diary.lines).containsExactly(stockOrStarter("none", "IllegalTransactionStateException"));
    }

    @Test
    void rollbackOnlyBeforeTheCommitIsHonoured() {
        assertThat(failureOf(() -> scopes.required(() -> {
                    insert("a");
                    diary.synchronize(
                            "a",
                            "beforeCommit",
                            () -> template.executeWithoutResult(TransactionStatus::setRollbackOnly));
                })))
                .isEqualTo("UnexpectedRollbackException");
        assertThat(database.items()).isEqualTo(stockOrStarter(isJpa() ? List.of() : List.of("a"), List.of()));
    }

    @Test
    void aFailingMethodAfterTheCommitRollsBackItsOwnWork() throws Exception {
        scopes.required(
                () -> context.publishEvent(new Events.AfterCommit(() -> scopes.required(() -> insertAndFail("half")))));
        // Spring's clean-up turns auto-commit on, which commits whatever the listener has left.
        assertThat(database.items()).isEqualTo(stockOrStarter(List.of("half"), List.of()));
    }
}
