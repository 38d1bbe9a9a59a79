package dev.txweave.boot.suite;

import static dev.txweave.boot.suite.rig.Sides.failureOf;
import static dev.txweave.boot.suite.rig.Sides.stockOrStarter;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.springframework.transaction.interceptor.TransactionAspectSupport.currentTransactionStatus;
import static org.springframework.transaction.support.TransactionSynchronizationManager.getCurrentTransactionIsolationLevel;
import static org.springframework.transaction.support.TransactionSynchronizationManager.getCurrentTransactionName;
import static org.springframework.transaction.support.TransactionSynchronizationManager.isActualTransactionActive;
import static org.springframework.transaction.support.TransactionSynchronizationManager.isCurrentTransactionReadOnly;

import dev.txweave.boot.suite.rig.OnShop;
import dev.txweave.boot.suite.rig.Sides;
import dev.txweave.boot.suite.rig.Work;
import dev.txweave.boot.suite.shop.Scopes;
import dev.txweave.fixture.Failure;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.dao.CannotAcquireLockException;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.datasource.DataSourceUtils;
import org.springframework.jdbc.datasource.init.ResourceDatabasePopulator;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.UnexpectedRollbackException;
import org.springframework.transaction.support.TransactionTemplate;

/** Propagation, rules and settings, through a proxy and through a template. */
class ScopesTest extends OnShop {
    @Test
    void aMethodCommitsOrRollsBack() throws Exception {
        scopes.required(() -> {
            insert("kept");
            assertThat(database.items()).isEmpty();
        });
        assertThat(failureOf(() -> scopes.required(() -> insertAndFail("undone"))))
                .isEqualTo("Failure");
        assertThat(database.items()).containsExactly("kept");
    }

    @Test
    void theRollbackRulesAreSprings() {
        assertThat(failureOf(() -> scopes.required(throwing("io", new IOException()))))
                .isEqualTo("IOException");
        assertThat(failureOf(() -> scopes.required(throwing("sql", new SQLException()))))
                .isEqualTo("SQLException");
        assertThat(failureOf(() -> scopes.jakarta(throwing("jakarta", new SQLException()))))
                .isEqualTo("SQLException");
        assertThat(failureOf(() -> scopes.rulesReversed(throwing("no", new IOException()))))
                .isEqualTo("IOException");
        assertThat(failureOf(() -> scopes.rulesReversed(() -> insertAndFail("unchecked"))))
                .isEqualTo("Failure");
        assertThat(database.items()).containsExactly("io", "jakarta", "sql", "unchecked");
    }

    private Work throwing(String item, Exception failure) {
        return () -> {
            insert(item);
            throw failure;
        };
    }

    @Test
    void suspendingScopesOutliveTheOuterRollback() {
        assertThat(failureOf(() -> scopes.required(() -> {
                    scopes.requiresNew(() -> insert("new"));
                    scopes.jakartaRequiresNew(() -> insert("jakarta"));
                    scopes.notSupported(() -> insert("none"));
                    scopes.supports(() -> insert("supports"));
                    scopes.jakarta(() -> insert("joined"));
                    scopes.mandatory(() -> insertAndFail("mandatory"));
                })))
                .isEqualTo("Failure");
        assertThat(database.items()).containsExactly("jakarta", "new", "none");
    }

    @Test
    void aRefusedPropagationThrowsSpringsException() {
        assertThat(List.<Work>of(
                        () -> scopes.mandatory(() -> insert("a")),
                        () -> scopes.jakartaMandatory(() -> insert("b")),
                        () -> scopes.required(() -> scopes.never(() -> insert("c")))))
                .extracting(Sides::failureOf)
                .containsOnly("IllegalTransactionStateException");
        assertThat(database.items()).isEmpty();
    }

    @Test
    void setRollbackOnlyInTheOwnerIsSilent() throws Exception {
        Work work = () -> {
            insert("undone");
            currentTransactionStatus().setRollbackOnly();
        };
        scopes.required(work);
        scopes.requiresNew(work);
        scopes.jakarta(work);
        assertThat(database.items()).isEmpty();
    }

    @Test
    void aSwallowedJoinedFailureIsAnUnexpectedRollback() {
        Throwable thrown =
                catchThrowable(() -> scopes.required(() -> failureOf(() -> scopes.required(() -> insertAndFail("a")))));
        assertThat(thrown).isInstanceOf(UnexpectedRollbackException.class);
        assertThat(((UnexpectedRollbackException) thrown).contains(Failure.class))
                .isEqualTo(stockOrStarter(false, true));
        assertThat(database.items()).isEmpty();
    }

    @Test
    void aSwallowedAbortIsReportedWithItsCause() {
        Throwable thrown = catchThrowable(() -> scopes.required(() -> {
            insert("a");
            assertThat(failureOf(() -> insert("a"))).isEqualTo("DuplicateKeyException");
        }));
        if (database.isPostgres() && Sides.STARTER) {
            assertThat(thrown)
                    .isInstanceOf(UnexpectedRollbackException.class)
                    .rootCause()
                    .hasMessageContaining("duplicate key");
        } else {
            assertThat(thrown).isNull();
        }
        assertThat(database.items()).isEqualTo(database.isPostgres() ? List.of() : List.of("a"));
    }

    @Test
    void commitOnTheConnectionIsRefused() {
        assertThat(catchThrowable(() -> scopes.required(() -> {
                    insert("half");
                    Throwable refusal = catchThrowable(DataSourceUtils.getConnection(pool)::commit);
                    assertThat(refusal instanceof SQLException).isEqualTo(stockOrStarter(false, true));
                    throw new Failure();
                })))
                .isInstanceOf(Failure.class);
        assertThat(database.items()).isEqualTo(stockOrStarter(List.of("half"), List.of()));
    }

    @Test
    void soIsRollback() {
        assertThat(failureOf(() -> scopes.required(() -> {
                    insert("undone");
                    failureOf(DataSourceUtils.getConnection(pool)::rollback);
                })))
                .isEqualTo(stockOrStarter("none", "UnexpectedRollbackException"));
        assertThat(database.items()).isEmpty();
    }

    @Test
    void codeMayCommitOnAConnectionOfItsOwn() {
        assertThat(failureOf(() -> scopes.required(() -> {
                    try (Connection own = pool.getConnection();
                            Statement statement = own.createStatement()) {
                        own.setAutoCommit(false);
                        statement.execute("insert into item values ('own')");
                        own.commit();
                    }
                    insertAndFail("undone");
                })))
                .isEqualTo("Failure");
        assertThat(database.items()).containsExactly("own");
    }

    @Test
    void aScriptMayRunDdlInATransaction() throws Exception {
        scopes.required(() -> new ResourceDatabasePopulator(new ByteArrayResource(
                        "create table scratch(n int); truncate table scratch; drop table scratch; insert into item values ('a')"
                                .getBytes(StandardCharsets.UTF_8)))
                .execute(pool));
        assertThat(database.items()).containsExactly("a");
    }

    @Test
    void theThreadShowsTheInnermostTransaction() throws Exception {
        scopes.serializable(() -> {
            Connection outer = DataSourceUtils.getConnection(pool);
            assertThat(outer.getTransactionIsolation()).isEqualTo(Connection.TRANSACTION_SERIALIZABLE);
            scopes.notSupported(() -> assertThat(shown()).isEqualTo("notSupported false false null"));
            scopes.requiresNew(() -> assertThat(shown()).isEqualTo("requiresNew true false null"));
            scopes.readOnly(() -> assertThat(shown()).isEqualTo("serializable true false 8"));
            assertThat(DataSourceUtils.isConnectionTransactional(outer, pool)).isTrue();
        });
        scopes.readOnly(() -> assertThat(shown()).isEqualTo("readOnly true true null"));
        scopes.supports(() -> assertThat(shown()).isEqualTo("supports false false null"));
    }

    private static String shown() {
        return getCurrentTransactionName().replace(Scopes.class.getName() + ".", "") + " " + isActualTransactionActive()
                + " " + isCurrentTransactionReadOnly() + " " + getCurrentTransactionIsolationLevel();
    }

    @Test
    void theStatusDescribesItsScope() throws Exception {
        scopes.required(() -> {
            TransactionStatus outer = currentTransactionStatus();
            assertThat(outer.isNewTransaction()).isTrue();
            assertThat(outer.getTransactionName()).isEqualTo(Scopes.class.getName() + ".required");
            scopes.supports(() ->
                    assertThat(currentTransactionStatus().isNewTransaction()).isFalse());
            scopes.notSupported(() ->
                    assertThat(currentTransactionStatus().hasTransaction()).isFalse());
            assertThat(currentTransactionStatus()).isSameAs(outer);
        });
    }

    @Test
    void readOnlyIsAsStrictAsTheDriver() throws SQLException {
        boolean driverRefuses;
        try (Connection plain = pool.getConnection();
                Statement statement = plain.createStatement()) {
            plain.setReadOnly(true);
            plain.setAutoCommit(false);
            driverRefuses = catchThrowable(() -> statement.execute("insert into item values ('plain')")) != null;
            plain.rollback();
        }
        boolean refused = catchThrowable(() -> scopes.readOnly(() -> insert("a"))) instanceof DataAccessException;
        assertThat(database.items()).hasSize(refused ? 0 : 1);
        assertThat(refused).isEqualTo(driverRefuses);
    }

    @Test
    void aPlaceholderGivesTheTimeout() throws Exception {
        scopes.withinThePlaceholder(
                () -> assertThat(jdbc.<Integer>execute((Statement statement) -> statement.getQueryTimeout()))
                        .isBetween(100, 701));
    }

    @Test
    void theTimeoutHoldsAtTheNextStatementAndAtTheCommit() {
        TransactionTemplate expired = new TransactionTemplate(manager);
        expired.setTimeout(0);
        assertThat(failureOf(() -> expired.executeWithoutResult(status -> insert("late"))))
                .isEqualTo("TransactionTimedOutException");
        assertThat(failureOf(() -> expired.executeWithoutResult(status -> {})))
                .isEqualTo(stockOrStarter("none", "TransactionTimedOutException"));
        assertThat(database.items()).isEmpty();
    }

    @Test
    void aTemplateJoinsAndRollsBackOnAnything() throws Exception {
        assertThat(template.<String>execute(status -> getCurrentTransactionName()))
                .isNull();
        assertThat(failureOf(() -> template.executeWithoutResult(
                        status -> throwing("a", new IOException()).runUndeclared())))
                .isEqualTo("UndeclaredThrowableException");
        assertThat(failureOf(() -> scopes.required(() -> template.executeWithoutResult(status -> {
                    insert("b");
                    status.setRollbackOnly();
                }))))
                .isEqualTo("UnexpectedRollbackException");
        scopes.required(() -> template.executeWithoutResult(status -> insert("c")));
        assertThat(database.items()).containsExactly("c");
    }

    @Test
    void theManagerMayBeDrivenByHand() throws Exception {
        TransactionStatus first = manager.getTransaction(null);
        scopes.mandatory(() -> insert("undone"));
        manager.rollback(first);
        TransactionStatus second = manager.getTransaction(null);
        insert("kept");
        manager.commit(second);
        assertThat(second.isCompleted()).isTrue();
        assertThat(failureOf(() -> manager.commit(second))).isEqualTo("IllegalTransactionStateException");
        assertThat(failureOf(() -> manager.rollback(second))).isEqualTo("IllegalTransactionStateException");
        assertThat(database.items()).containsExactly("kept");
    }

    @Test
    void aFailedFutureRollsBackAndIsReturned() throws Exception {
        CompletableFuture<String> failed = CompletableFuture.failedFuture(new Failure());
        assertThat((Object) scopes.returning(() -> {
                    insert("undone");
                    return failed;
                }))
                .isSameAs(failed);
        assertThat(database.items()).isEmpty();
    }

    @Test
    void aFailedValueOfAnotherTypeCommits() throws Exception {
        Object stage = Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {CompletionStage.class},
                (proxy, method, arguments) -> method.invoke(CompletableFuture.failedFuture(new Failure()), arguments));
        scopes.returning(() -> {
            insert("kept");
            return stage;
        });
        assertThat(database.items()).containsExactly("kept");
    }

    @Test
    void aConflictIsRetriedIfTheLabelAsks() {
        AtomicInteger attempts = new AtomicInteger();
        assertThat(failureOf(() -> scopes.retried(() -> {
                    insert("attempt " + attempts.incrementAndGet());
                    if (attempts.get() == 1) {
                        throw new CannotAcquireLockException("conflict", new SQLException("conflict", "40001"));
                    }
                })))
                .isEqualTo(stockOrStarter("CannotAcquireLockException", "none"));
        assertThat(database.items()).isEqualTo(stockOrStarter(List.of(), List.of("attempt 2")));
    }
}
