package dev.txweave.boot.ours;

import static dev.txweave.boot.suite.rig.Sides.failureOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import dev.txweave.boot.suite.rig.Database;
import dev.txweave.boot.suite.rig.OnShop;
import dev.txweave.boot.suite.rig.Small;
import dev.txweave.boot.suite.rig.Work;
import dev.txweave.boot.suite.shop.Events;
import dev.txweave.boot.suite.shop.Owner;
import dev.txweave.boot.suite.shop.Owners;
import dev.txweave.boot.suite.shop.Scopes;
import jakarta.annotation.PostConstruct;
import jakarta.annotation.PreDestroy;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import javax.sql.DataSource;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.test.context.TestPropertySource;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.support.DefaultTransactionDefinition;
import org.springframework.transaction.support.TransactionTemplate;

/** Pool deadlocks, stray writes and lost commits, as properties of the starter. */
class OperatorOptionsTest {
    private static final String DEADLOCK = "The pool is deadlocked";
    private static final String REFUSAL = "refuseWritesOutsideScopes is on";

    @Nested
    @TestPropertySource(
            properties = {"txweave.refuse-writes-outside-scopes=true", "spring.datasource.hikari.maximum-pool-size=2"})
    class UnderJpa extends OnShop {
        @Autowired
        private Owners owners;

        @Test
        void aStrayWriteIsRefusedAndReadsAndScopesPass() throws Exception {
            assertThatThrownBy(() -> insert("forgotten")).hasStackTraceContaining(REFUSAL);
            assertThatThrownBy(() -> scopes.required(() -> {
                        insert("caller's");
                        CompletableFuture.runAsync(() -> insert("other thread's"))
                                .join();
                    }))
                    .hasStackTraceContaining(REFUSAL);
            assertThat(jdbc.queryForObject("select name from owner", String.class))
                    .isEqualTo("Ada");

            owners.save(new Owner(2, "Bob"));
            scopes.supports(() -> insert("supports"));
            scopes.required(() -> scopes.notSupported(() -> insert("not supported")));

            assertThat(database.items()).containsExactly("not supported", "supports");
            assertThat(database.owners()).containsExactly("Ada", "Bob");
        }

        @Test
        void aListenerNeedsAScopeToWrite() throws Exception {
            scopes.required(() -> context.publishEvent(new Events.AfterCommit(() -> {
                assertThatThrownBy(() -> insert("bare")).hasStackTraceContaining(REFUSAL);
                scopes.required(() -> insert("in a scope"));
            })));

            assertThat(database.items()).containsExactly("in a scope");
        }

        @Test
        void aPoolDeadlockFailsAtOnceWhicheverLibraryAsks() throws Exception {
            List<Work> askers = List.of(
                    () -> scopes.requiresNew(() -> insert("c")),
                    () -> scopes.requiresNew(owners::ada),
                    () -> scopes.notSupported(() -> insert("c")),
                    () -> scopes.notSupported(owners::ada));
            scopes.required(() -> {
                insert("a");
                scopes.requiresNew(() -> {
                    insert("b");
                    for (Work asker : askers) {
                        assertThatThrownBy(asker::run)
                                .hasStackTraceContaining(DEADLOCK)
                                .hasStackTraceContaining("Scopes.required holds");
                    }
                });
            });

            assertThat(database.items()).containsExactly("a", "b");
        }

        @Test
        void withRetriesEveryRequestSucceeds() throws Exception {
            CyclicBarrier bothHold = new CyclicBarrier(2);
            AtomicInteger attempts = new AtomicInteger();
            List<Callable<String>> requests = new ArrayList<>();
            for (String name : List.of("a", "b")) {
                requests.add(() -> failureOf(() -> scopes.retried(() -> {
                    insert(name);
                    if (attempts.incrementAndGet() <= 2) {
                        bothHold.await(5, TimeUnit.MINUTES);
                        scopes.requiresNew(() -> insert(name + " apart"));
                    } else {
                        insert(name + " apart");
                    }
                })));
            }
            ExecutorService threads = Executors.newFixedThreadPool(2);
            try {
                for (Future<String> failure : threads.invokeAll(requests)) {
                    assertThat(failure.get()).isEqualTo("none");
                }
            } finally {
                threads.shutdownNow();
            }

            assertThat(attempts).hasValue(3);
            assertThat(database.items()).containsExactly("a", "a apart", "b", "b apart");
        }
    }

    static class Migration {
        int undone;

        @Autowired
        private JdbcTemplate jdbc;

        @PostConstruct
        void run() {
            jdbc.update("insert into item values ('migrated')");
        }

        @PreDestroy
        void undo() {
            undone = jdbc.update("delete from item where name = 'migrated'");
        }
    }

    /** As the libraries do that log SQL. */
    static class Decorator implements BeanPostProcessor {
        @Override
        public Object postProcessAfterInitialization(Object bean, String name) {
            return bean instanceof DataSource pool ? new DelegatingDataSource(pool) : bean;
        }
    }

    @Test
    void writesPassWhileTheContextStartsAndClosesAndADecoratedPoolIsGuardedToo() throws Exception {
        Migration migration;
        try (Small app = Small.with(Migration.class, Decorator.class, "txweave.refuse-writes-outside-scopes=true")) {
            assertThatThrownBy(() -> app.insert("forgotten")).hasStackTraceContaining(REFUSAL);
            app.scopes().required(() -> app.insert("in a scope"));

            assertThat(app.items()).containsExactly("in a scope", "migrated");
            migration = app.bean(Migration.class);
        }
        assertThat(migration.undone).isOne();
    }

    @Test
    void aPoolIsGuardedBeforeALazyManagerIsFirstUsed() {
        try (Small app =
                Small.with("spring.main.lazy-initialization=true", "txweave.refuse-writes-outside-scopes=true")) {
            assertThatThrownBy(() -> app.insert("forgotten")).hasStackTraceContaining(REFUSAL);
            assertThat(app.items()).isEmpty();
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class SecondManager {
        @Bean
        PlatformTransactionManager second(DataSource pool) {
            return new DataSourceTransactionManager(pool);
        }
    }

    @ParameterizedTest
    @ValueSource(classes = {Scopes.class, Decorator.class})
    void anyManagerOnThePoolPermitsWrites(Class<?> part) {
        try (Small app = Small.with(SecondManager.class, part, "txweave.refuse-writes-outside-scopes=true")) {
            List<PlatformTransactionManager> beans = List.copyOf(app.context()
                    .getBeansOfType(PlatformTransactionManager.class)
                    .values());
            PlatformTransactionManager librarys = new DataSourceTransactionManager(app.bean(DataSource.class));
            writeIn(beans.get(0), Propagation.SUPPORTS, app, "a");
            writeIn(beans.get(1), Propagation.SUPPORTS, app, "b");
            writeIn(beans.get(0), Propagation.REQUIRED, app, "c");
            writeIn(beans.get(1), Propagation.REQUIRED, app, "d");
            writeIn(librarys, Propagation.REQUIRED, app, "e");
            assertThatThrownBy(() -> app.insert("forgotten")).hasStackTraceContaining(REFUSAL);
            assertThat(app.items()).containsExactly("a", "b", "c", "d", "e");
        }
    }

    private static void writeIn(PlatformTransactionManager manager, Propagation propagation, Small app, String item) {
        new TransactionTemplate(manager, new DefaultTransactionDefinition(propagation.value()))
                .executeWithoutResult(status -> app.insert(item));
    }

    @Configuration(proxyBeanMethods = false)
    static class PoolOfOne {
        @Bean
        HikariDataSource dataSource(Database database) {
            HikariDataSource pool = database.newPool();
            pool.setMaximumPoolSize(1);
            return pool;
        }
    }

    @Test
    void theSizeOfAWrappedPoolCanBeStated() throws Exception {
        try (Small app = Small.with(PoolOfOne.class, Decorator.class, "txweave.max-connections=1")) {
            app.scopes().required(() -> {
                app.insert("outer");
                assertThatThrownBy(() -> app.scopes().requiresNew(() -> app.insert("inner")))
                        .hasStackTraceContaining(DEADLOCK);
            });

            assertThat(app.items()).containsExactly("outer");
        }
    }

    /** Loses the reply to one commit. */
    @Configuration(proxyBeanMethods = false)
    static class Losing {
        static final AtomicBoolean NEXT = new AtomicBoolean();

        @Bean
        DataSource dataSource(Database database) {
            return new DriverManagerDataSource(database.url()) {
                @Override
                public Connection getConnection() throws SQLException {
                    return losing(super.getConnection());
                }
            };
        }

        private static Connection losing(Connection real) {
            return (Connection) Proxy.newProxyInstance(
                    Losing.class.getClassLoader(), new Class<?>[] {Connection.class}, (proxy, method, arguments) -> {
                        if (method.getName().equals("commit") && NEXT.getAndSet(false)) {
                            real.commit();
                            real.close();
                            throw new SQLException("link lost", "08006");
                        }
                        try {
                            return method.invoke(real, arguments);
                        } catch (InvocationTargetException failure) {
                            throw failure.getCause();
                        }
                    });
        }
    }

    @Test
    @EnabledIfEnvironmentVariable(named = Database.POSTGRES, matches = ".+")
    void aLostCommitIsResolved() throws Exception {
        try (Small app =
                Small.with(Losing.class, "spring.profiles.active=postgres", "txweave.resolve-unknown-commits=20")) {
            List<String> heard = new ArrayList<>();
            app.scopes().required(() -> {
                app.insert("committed");
                dev.txweave.Transactions.current().afterCommit(() -> heard.add("after the commit"));
                Losing.NEXT.set(true);
            });

            assertThat(Losing.NEXT).isFalse();
            assertThat(heard).containsExactly("after the commit");
            assertThat(app.items()).containsExactly("committed");
        }
    }
}
