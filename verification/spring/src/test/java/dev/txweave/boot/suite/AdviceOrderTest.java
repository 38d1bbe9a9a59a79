package dev.txweave.boot.suite;

import static dev.txweave.boot.suite.rig.Sides.failureOf;
import static dev.txweave.boot.suite.rig.Sides.stockOrStarter;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.springframework.transaction.interceptor.TransactionAspectSupport.currentTransactionStatus;
import static org.springframework.transaction.support.TransactionSynchronizationManager.isActualTransactionActive;

import dev.txweave.boot.suite.rig.Diary;
import dev.txweave.boot.suite.rig.Small;
import dev.txweave.boot.suite.rig.Work;
import dev.txweave.boot.suite.shop.Scopes;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.aspectj.lang.ProceedingJoinPoint;
import org.aspectj.lang.annotation.Around;
import org.aspectj.lang.annotation.Aspect;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.EnableAspectJAutoProxy;
import org.springframework.core.annotation.Order;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;

/** The application's other advice stays on the side of the transaction where it was. */
class AdviceOrderTest {
    private static final List<String> SEEN = new CopyOnWriteArrayList<>();

    private static Small app;

    @BeforeAll
    static void start() {
        app = Small.with(Advice.class, Outer.class, Unordered.class, Advised.class);
    }

    @AfterAll
    static void stop() {
        app.close();
    }

    @BeforeEach
    void forget() {
        SEEN.clear();
    }

    @Configuration(proxyBeanMethods = false)
    @EnableAspectJAutoProxy
    @EnableCaching(order = 0)
    @EnableAsync
    static class Advice {
        @Bean
        CacheManager caches() {
            return new ConcurrentMapCacheManager();
        }
    }

    @Aspect
    @Order(1)
    static class Outer {
        @Around("execution(* *..AdviceOrderTest.Advised.watched(..))")
        Object around(ProceedingJoinPoint call) throws Throwable {
            SEEN.add("outer " + isActualTransactionActive());
            return call.proceed();
        }
    }

    @Aspect
    static class Unordered {
        @Autowired
        private Scopes scopes;

        @Around("execution(* *..AdviceOrderTest.Advised.watched(..))")
        Object around(ProceedingJoinPoint call) throws Throwable {
            SEEN.add("unordered " + isActualTransactionActive());
            return call.proceed();
        }

        @Around("execution(* *..AdviceOrderTest.Advised.repeated(..))")
        Object twice(ProceedingJoinPoint call) throws Throwable {
            call.proceed();
            scopes.supports(() -> proceed(call));
            return null;
        }

        private static void proceed(ProceedingJoinPoint call) {
            assertThat(catchThrowable(call::proceed)).isNull();
        }
    }

    static class Advised {
        @Transactional(label = "txweave.retries=1")
        public void watched(Work work) throws Exception {
            work.run();
        }

        @Transactional(propagation = Propagation.REQUIRES_NEW)
        public void repeated() {
            SEEN.add("body");
        }

        @Cacheable("answers")
        @Transactional
        public int cached() {
            return 42;
        }

        @Async
        @Transactional(propagation = Propagation.REQUIRES_NEW)
        public CompletableFuture<Boolean> later() {
            return CompletableFuture.completedFuture(isActualTransactionActive());
        }
    }

    private static int begun(Work work) {
        return Diary.of(app.bean(PlatformTransactionManager.class), work).begun();
    }

    @Test
    void anUnorderedAspectRunsInside() throws Exception {
        app.bean(Advised.class).watched(() -> {});
        assertThat(SEEN).containsExactly("outer false", "unordered true");
    }

    @Test
    void innerAdviceRunsAgainOnARetryAndTheFirstFailureIsForgotten() {
        assertThat(failureOf(() -> app.bean(Advised.class).watched(() -> {
                    if (SEEN.size() == 2) {
                        currentTransactionStatus().setRollbackOnly();
                        throw new IllegalStateException(new SQLException("conflict", "40001"));
                    }
                })))
                .isEqualTo(stockOrStarter("IllegalStateException", "none"));
        assertThat(SEEN).filteredOn("unordered true"::equals).hasSize(stockOrStarter(1, 2));
        assertThat(SEEN).filteredOn("outer false"::equals).hasSize(1);
    }

    @Test
    void innerAdviceMayCallItsTargetTwiceInOneTransaction() {
        assertThat(begun(app.bean(Advised.class)::repeated)).isOne();
        assertThat(SEEN).containsExactly("body", "body");
    }

    @Test
    void aCachedResultNeedsNoTransaction() {
        assertThat(begun(() -> assertThat(app.bean(Advised.class).cached()
                                + app.bean(Advised.class).cached())
                        .isEqualTo(84)))
                .isOne();
    }

    @Test
    void anAsynchronousMethodBeginsOnItsOwnThread() {
        assertThat(begun(() -> assertThat(app.bean(Advised.class).later().get()).isTrue()))
                .isOne();
    }
}
