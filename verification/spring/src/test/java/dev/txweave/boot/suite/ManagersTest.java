package dev.txweave.boot.suite;

import static dev.txweave.boot.suite.rig.Sides.failureOf;
import static dev.txweave.boot.suite.rig.Sides.stockOrStarter;
import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.transaction.interceptor.TransactionAspectSupport.currentTransactionStatus;
import static org.springframework.transaction.support.TransactionSynchronizationManager.isSynchronizationActive;

import com.zaxxer.hikari.HikariDataSource;
import dev.txweave.boot.suite.rig.Database;
import dev.txweave.boot.suite.rig.Diary;
import dev.txweave.boot.suite.rig.JpaByHand;
import dev.txweave.boot.suite.rig.Sides;
import dev.txweave.boot.suite.rig.Small;
import dev.txweave.boot.suite.rig.Work;
import dev.txweave.boot.suite.shop.Scopes;
import dev.txweave.fixture.Failure;
import jakarta.transaction.Status;
import jakarta.transaction.UserTransaction;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DataSourceUtils;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.vendor.HibernateJpaDialect;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.ReactiveTransaction;
import org.springframework.transaction.ReactiveTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.annotation.EnableTransactionManagement;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.jta.JtaTransactionManager;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;
import reactor.core.publisher.Mono;

/** Managers and data sources that the application has set up itself. */
@ExtendWith(OutputCaptureExtension.class)
class ManagersTest {
    @Configuration(proxyBeanMethods = false)
    static class Subclassed {
        @Bean
        PlatformTransactionManager transactionManager(DataSource pool) {
            return new JdbcTransactionManager(pool) {
                @Override
                protected void prepareTransactionalConnection(Connection connection, TransactionDefinition definition)
                        throws SQLException {
                    try (Statement statement = connection.createStatement()) {
                        statement.execute("insert into item values ('prepared')");
                    }
                }
            };
        }
    }

    @Test
    void aSubclassOfAManagerKeepsWhatItAdds(CapturedOutput output) throws Exception {
        try (Small app = Small.with(Subclassed.class)) {
            app.scopes().requiresNew(() -> app.insert("a"));
            assertThat(app.items()).containsExactly("a", "prepared");
            assertThat(new Scopes().returning(TransactionSynchronizationManager::isActualTransactionActive))
                    .isFalse();
            assertThat(output.getAll().contains("gains nothing from txweave. It is a subclass"))
                    .isEqualTo(Sides.STARTER);
        }
    }

    /** The manager takes its dialect from the factory when the container initializes it. */
    static class OwnDialect implements BeanPostProcessor {
        @Override
        public Object postProcessBeforeInitialization(Object bean, String name) {
            if (bean instanceof LocalContainerEntityManagerFactoryBean factory) {
                factory.setJpaDialect(new HibernateJpaDialect() {});
            }
            return bean;
        }
    }

    @Test
    void soDoesAJpaManagerWithADialectOfItsOwn(CapturedOutput output) {
        try (Small app = Small.with(JpaByHand.class, OwnDialect.class)) {
            assertThat(failureOf(() -> app.scopes().requiresNew(() -> {
                        app.insert("committed by hand");
                        DataSourceUtils.getConnection(app.bean(DataSource.class))
                                .commit();
                        app.insertAndFail("undone");
                    })))
                    .isEqualTo("Failure");
            assertThat(app.items()).containsExactly("committed by hand");
            assertThat(output.getAll().contains("gains nothing from txweave. Its JpaDialect"))
                    .isEqualTo(Sides.STARTER);
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class OneConnection {
        @Bean
        DataSource dataSource(Database database) {
            return new SingleConnectionDataSource(database.url(), false);
        }
    }

    @Test
    void aConnectionThatItsDataSourceKeepsIsNotClosed() throws Exception {
        try (Small app = Small.with(OneConnection.class)) {
            app.scopes().required(() -> {
                app.insert("first");
                new Diary().synchronize("a", "afterCommit", () -> app.insert("afterwards"));
            });
            failureOf(() -> app.scopes().required(() -> app.insertAndFail("undone")));
            app.scopes().required(() -> app.insert("last"));
            assertThat(app.items()).containsExactly("afterwards", "first", "last");
        }
    }

    /** The statement is a plain one, so that a stall before it changes the result on neither side. */
    @Test
    void aTimeoutThatPassesAfterTheLastStatementRollsBack() {
        try (Small app = Small.with()) {
            assertThat(failureOf(() -> app.scopes().withinASecond(() -> {
                        try (Statement statement = DataSourceUtils.getConnection(app.bean(DataSource.class))
                                .createStatement()) {
                            statement.execute("insert into item values ('late')");
                        }
                        Thread.sleep(1100);
                    })))
                    .isEqualTo(stockOrStarter("none", "TransactionTimedOutException"));
            assertThat(app.items()).isEqualTo(stockOrStarter(List.of("late"), List.of()));
        }
    }

    @Test
    void aManagerIsNoLongerFoundByItsClass() {
        try (Small app = Small.with()) {
            assertThat(failureOf(() -> app.bean(DataSourceTransactionManager.class)))
                    .isEqualTo(stockOrStarter("none", "NoSuchBeanDefinitionException"));
        }
    }

    @Test
    void aTransactionOfAManagerMadeByHandIsJoined() {
        try (Small app = Small.with()) {
            TransactionTemplate byHand =
                    new TransactionTemplate(new DataSourceTransactionManager(app.bean(DataSource.class)));
            assertThat(failureOf(() -> byHand.executeWithoutResult(status -> ((Work) () -> {
                                app.scopes().mandatory(() -> app.insert("joined"));
                                app.scopes().requiresNew(() -> app.insert("apart"));
                                throw new Failure();
                            })
                            .runUndeclared())))
                    .isEqualTo("Failure");
            assertThat(app.items()).containsExactly("apart");
        }
    }

    @Test
    void soIsOneThatItBeginsInAnAfterCommitCallback() throws Exception {
        try (Small app = Small.with()) {
            TransactionTemplate byHand =
                    new TransactionTemplate(new DataSourceTransactionManager(app.bean(DataSource.class)));
            byHand.setPropagationBehavior(TransactionDefinition.PROPAGATION_REQUIRES_NEW);
            Work joinAndFail = () -> {
                app.scopes().required(() -> app.insert("joined"));
                app.scopes().requiresNew(() -> app.insert("apart"));
                app.insertAndFail("own");
            };
            List<String> failures = new ArrayList<>();
            app.scopes()
                    .required(() ->
                            TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
                                @Override
                                public void afterCommit() {
                                    failures.add(failureOf(
                                            () -> byHand.executeWithoutResult(status -> joinAndFail.runUndeclared())));
                                }
                            }));
            assertThat(failures).containsExactly("Failure");
            assertThat(app.items()).containsExactly("apart");
        }
    }

    @Test
    void aSavepointOfAManagerMadeByHandDoesNotLiftADoom() {
        try (Small app = Small.with()) {
            TransactionTemplate nested =
                    new TransactionTemplate(new DataSourceTransactionManager(app.bean(DataSource.class)));
            nested.setPropagationBehavior(TransactionDefinition.PROPAGATION_NESTED);
            assertThat(failureOf(() -> app.scopes().required(() -> {
                        app.insert("outer");
                        failureOf(() -> nested.executeWithoutResult(status -> app.insertAndFail("undone")));
                        assertThat(currentTransactionStatus().isRollbackOnly()).isFalse();
                        failureOf(() -> nested.executeWithoutResult(status -> ((Work)
                                        () -> app.scopes().required(() -> app.insertAndFail("joined")))
                                .runUndeclared()));
                        assertThat(currentTransactionStatus().isRollbackOnly()).isEqualTo(stockOrStarter(false, true));
                    })))
                    .isEqualTo(stockOrStarter("none", "UnexpectedRollbackException"));
            assertThat(app.items()).isEqualTo(stockOrStarter(List.of("outer"), List.of()));
        }
    }

    @Test
    void aManagerMadeByHandDoesNotSeeADoom() {
        try (Small app = Small.with()) {
            TransactionTemplate byHand =
                    new TransactionTemplate(new DataSourceTransactionManager(app.bean(DataSource.class)));
            assertThat(failureOf(() -> app.scopes().required(() -> {
                        failureOf(() -> app.scopes().required(() -> app.insertAndFail("a")));
                        assertThat(byHand.execute(TransactionStatus::isRollbackOnly))
                                .isEqualTo(stockOrStarter(true, false));
                    })))
                    .isEqualTo("UnexpectedRollbackException");
        }
    }

    @Test
    void aConnectionIsBorrowedAtItsFirstUse() throws Exception {
        try (Small app = Small.with()) {
            app.bean(HikariDataSource.class).close();
            assertThat(failureOf(() -> app.scopes().required(() -> app.insert("a"))))
                    .isEqualTo("CannotCreateTransactionException");
            assertThat(failureOf(() -> app.scopes().required(() -> {})))
                    .isEqualTo(stockOrStarter("CannotCreateTransactionException", "none"));
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Configured {
        @Bean
        PlatformTransactionManager transactionManager(DataSource pool) {
            DataSourceTransactionManager manager = new DataSourceTransactionManager(pool);
            manager.setNestedTransactionAllowed(false);
            manager.setValidateExistingTransaction(true);
            manager.setGlobalRollbackOnParticipationFailure(false);
            manager.setTransactionSynchronization(DataSourceTransactionManager.SYNCHRONIZATION_ON_ACTUAL_TRANSACTION);
            return manager;
        }
    }

    @Test
    void aManagersSettingsHold() throws Exception {
        try (Small app = Small.with(Configured.class)) {
            Scopes scopes = app.scopes();
            scopes.required(() -> {
                assertThat(failureOf(() -> scopes.nested(() -> {})))
                        .isEqualTo("NestedTransactionNotSupportedException");
                assertThat(failureOf(() -> scopes.serializable(() -> {})))
                        .isEqualTo("IllegalTransactionStateException");
                assertThat(failureOf(() -> scopes.required(() -> app.insertAndFail("kept"))))
                        .isEqualTo("Failure");
                scopes.notSupported(() -> assertThat(isSynchronizationActive()).isFalse());
            });
            assertThat(app.items()).containsExactly("kept");
        }
    }

    @Configuration(proxyBeanMethods = false)
    @Import(OnOtherManagers.class)
    static class Others {
        static final List<String> CALLS = new ArrayList<>();

        @Bean
        JtaTransactionManager jta() {
            return new JtaTransactionManager((UserTransaction) Proxy.newProxyInstance(
                    Others.class.getClassLoader(),
                    new Class<?>[] {UserTransaction.class},
                    (proxy, method, arguments) -> switch (method.getName()) {
                        case "getStatus" -> CALLS.size() % 2 == 0 ? Status.STATUS_NO_TRANSACTION : Status.STATUS_ACTIVE;
                        case "toString" -> "a coordinator";
                        default -> CALLS.add("jta " + method.getName());
                    }));
        }

        @Bean
        ReactiveTransactionManager reactive() {
            return new ReactiveTransactionManager() {
                @Override
                public Mono<ReactiveTransaction> getReactiveTransaction(TransactionDefinition definition) {
                    return note("begin").thenReturn(new ReactiveTransaction() {});
                }

                @Override
                public Mono<Void> commit(ReactiveTransaction transaction) {
                    return note("commit");
                }

                @Override
                public Mono<Void> rollback(ReactiveTransaction transaction) {
                    return note("rollback");
                }

                private Mono<Void> note(String call) {
                    return Mono.fromRunnable(() -> CALLS.add("reactive " + call));
                }
            };
        }
    }

    static class OnOtherManagers {
        @Transactional(transactionManager = "jta", propagation = Propagation.REQUIRES_NEW)
        public void onJta() {}

        @Transactional("reactive")
        public Mono<String> onReactive() {
            return Mono.error(new Failure());
        }
    }

    @Test
    void jtaAndReactiveManagersAreLeftAlone() {
        try (Small app = Small.with(Others.class)) {
            app.bean(OnOtherManagers.class).onJta();
            assertThat(failureOf(app.bean(OnOtherManagers.class).onReactive()::block))
                    .isEqualTo("Failure");
            new OnOtherManagers().onJta();
            assertThat(Others.CALLS).containsExactly("jta begin", "jta commit", "reactive begin", "reactive rollback");
        }
    }

    @Configuration(proxyBeanMethods = false)
    @EnableTransactionManagement
    @Import(Scopes.class)
    static class Child {}

    @Test
    void aChildContextThatBootDidNotMakeBeginsOnce() {
        try (Small app = Small.with();
                AnnotationConfigApplicationContext child = new AnnotationConfigApplicationContext()) {
            child.setParent(app.context());
            child.register(Child.class);
            child.refresh();
            assertThat(Diary.of(
                                    app.bean(PlatformTransactionManager.class),
                                    () -> child.getBean(Scopes.class).requiresNew(() -> {}))
                            .begun())
                    .isOne();
        }
    }

    @Test
    void anUnrelatedContextThatBootDidNotMakeKeepsItsOwnManager() throws Exception {
        try (Small app = Small.with();
                AnnotationConfigApplicationContext plain = new AnnotationConfigApplicationContext()) {
            new Database.Initializer().initialize(plain);
            plain.register(Small.Base.class);
            plain.refresh();
            Scopes scopes = plain.getBean(Scopes.class);
            assertThat(Diary.of(
                                    app.bean(PlatformTransactionManager.class),
                                    () -> scopes.required(() -> scopes.mandatory(() -> {})))
                            .begun())
                    .isZero();
        }
    }
}
