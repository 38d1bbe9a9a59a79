package dev.txweave.boot.suite;

import static dev.txweave.boot.suite.rig.Sides.failureOf;
import static dev.txweave.boot.suite.rig.Sides.stockOrStarter;
import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.transaction.support.TransactionSynchronizationManager.isActualTransactionActive;
import static org.springframework.transaction.support.TransactionSynchronizationManager.isCurrentTransactionReadOnly;

import dev.txweave.boot.suite.rig.Diary;
import dev.txweave.boot.suite.rig.Sides;
import dev.txweave.boot.suite.rig.Small;
import dev.txweave.boot.suite.rig.Work;
import dev.txweave.boot.suite.shop.Scopes;
import dev.txweave.fixture.Failure;
import jakarta.annotation.PostConstruct;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.EnableAspectJAutoProxy;
import org.springframework.core.annotation.AliasFor;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;

/** Where an annotation takes effect, and that it does so once for each call. */
class PlacementsTest {
    private static Small app;

    @BeforeAll
    static void start() {
        app = Small.with(
                Unreachable.class,
                Child.class,
                Strings.class,
                ByInterface.class,
                Composed.class,
                Mixed.class,
                ClassProxies.class);
    }

    @Configuration(proxyBeanMethods = false)
    @EnableAspectJAutoProxy(proxyTargetClass = true)
    static class ClassProxies {}

    @AfterAll
    static void stop() {
        app.close();
    }

    private static int begun(Work work) {
        return Diary.of(app.bean(PlatformTransactionManager.class), work).begun();
    }

    static class Unreachable {
        private boolean constructedInTransaction;

        @PostConstruct
        @Transactional
        public void construct() {
            constructedInTransaction = isActualTransactionActive();
        }

        public boolean wasConstructedInTransaction() {
            return constructedInTransaction;
        }

        public void callPrivate(Work work) throws Exception {
            hidden(work);
        }

        @Transactional
        private void hidden(Work work) throws Exception {
            work.run();
        }

        @Transactional
        public final void sealed(Work work) throws Exception {
            work.run();
        }

        @Transactional
        static void shared(Work work) throws Exception {
            work.run();
        }

        @Transactional(propagation = Propagation.REQUIRES_NEW)
        public void recurse(int more) {
            if (more > 0) {
                recurse(more - 1);
            }
        }
    }

    @Test
    void whatNoProxyReachesIsTransactionalToo() {
        Scopes self = app.scopes().unproxied().get(0);
        Map<String, Way> ways = Map.of(
                "private", app.bean(Unreachable.class)::callPrivate,
                "static", Unreachable::shared,
                "final", app.bean(Unreachable.class)::sealed,
                "self-called", self::required,
                "jakarta", self::jakarta,
                "no bean", new Scopes()::required);
        ways.forEach((name, way) -> assertThat(failureOf(() -> way.run(() -> app.insertAndFail(name))))
                .isEqualTo("Failure"));
        assertThat(app.items()).hasSize(stockOrStarter(ways.size(), 0));
        assertThat(app.bean(Unreachable.class).wasConstructedInTransaction()).isEqualTo(stockOrStarter(false, true));
    }

    private interface Way {
        void run(Work work) throws Exception;
    }

    @Test
    void aSwallowedFailureOfASelfCallDoomsTheTransaction() {
        Scopes self = app.scopes().unproxied().get(0);
        assertThat(failureOf(() -> app.scopes()
                        .required(() -> failureOf(() -> self.required(() -> {
                            throw new Failure();
                        })))))
                .isEqualTo(stockOrStarter("none", "UnexpectedRollbackException"));
    }

    @Test
    void eachCallBeginsOnce() {
        assertThat(begun(() -> app.scopes().requiresNew(() -> {}))).isOne();
        assertThat(begun(() -> app.scopes().jakartaRequiresNew(() -> {}))).isOne();
        assertThat(begun(() -> app.scopes().requiresNew(() -> app.scopes().requiresNew(() -> {}))))
                .isEqualTo(2);
        assertThat(begun(() -> app.bean(Unreachable.class).recurse(2))).isEqualTo(stockOrStarter(1, 3));
    }

    @Transactional(propagation = Propagation.REQUIRES_NEW)
    static class Parent {
        public void inherited() {}

        public void overridden() {}

        @Transactional(propagation = Propagation.REQUIRES_NEW)
        public void annotated() {}

        @Transactional(readOnly = true)
        public boolean isReadOnly() {
            return isCurrentTransactionReadOnly();
        }

        @Transactional(propagation = Propagation.REQUIRES_NEW)
        public void calledOff() {}

        @Override
        public String toString() {
            return "parent";
        }
    }

    static class Child extends Parent {
        @Override
        public void overridden() {
            super.overridden();
        }

        @Override
        public void annotated() {
            super.annotated();
        }

        @Override
        @Transactional
        public boolean isReadOnly() {
            return super.isReadOnly();
        }

        @Override
        @Transactional(propagation = Propagation.SUPPORTS)
        public void calledOff() {
            super.calledOff();
        }
    }

    @Test
    void aCallToSuperIsTheSameCall() {
        Child child = app.bean(Child.class);
        assertThat(List.<Work>of(child::inherited, child::overridden, child::annotated))
                .extracting(PlacementsTest::begun)
                .containsOnly(1);
        assertThat(child.isReadOnly()).isFalse();
        assertThat(begun(child::toString)).isZero();
        assertThat(begun(new Child()::annotated)).isEqualTo(stockOrStarter(0, 1));
    }

    @Test
    void aCallToSuperWithOtherSettingsGetsThem() {
        assertThat(begun(app.bean(Child.class)::calledOff)).isEqualTo(stockOrStarter(0, 1));
    }

    static class Grandchild extends Child {
        @Override
        @Transactional(propagation = Propagation.SUPPORTS)
        public void annotated() {
            super.annotated();
        }

        @Override
        @Transactional(propagation = Propagation.REQUIRES_NEW)
        public void calledOff() {
            super.calledOff();
        }
    }

    @Test
    void eachCallToSuperIsComparedWithItsCaller() {
        assertThat(begun(new Grandchild()::annotated)).isEqualTo(stockOrStarter(0, 1));
        assertThat(begun(new Grandchild()::calledOff)).isEqualTo(stockOrStarter(0, 2));
    }

    interface Store<T> {
        @Transactional(propagation = Propagation.REQUIRES_NEW)
        void put(T value);
    }

    abstract static class GenericBase<T> implements Store<T> {
        @Transactional(propagation = Propagation.REQUIRES_NEW)
        public void inherited(T value) {}

        @Transactional(propagation = Propagation.REQUIRES_NEW)
        public T narrowed(T value) {
            return value;
        }
    }

    static class Strings extends GenericBase<String> {
        @Override
        public void put(String value) {}

        @Override
        public String narrowed(String value) {
            return super.narrowed(value);
        }
    }

    @Test
    void genericMethodsBeginOnce() {
        for (GenericBase<String> store : List.of(app.bean(Strings.class), new Strings())) {
            assertThat(List.<Work>of(() -> store.put("a"), () -> store.inherited("a"), () -> store.narrowed("a")))
                    .extracting(PlacementsTest::begun)
                    .containsOnly(AopUtils.isAopProxy(store) ? 1 : stockOrStarter(0, 1));
        }
    }

    @Transactional(propagation = Propagation.REQUIRES_NEW)
    interface Annotated {
        void implemented();

        default void byDefault() {}
    }

    static class ByInterface implements Annotated {
        @Override
        public void implemented() {}
    }

    @Test
    void anInterfacesAnnotationBeginsOnce() {
        for (Annotated target : List.of(app.bean(Annotated.class), new ByInterface())) {
            assertThat(List.<Work>of(target::implemented, target::byDefault))
                    .extracting(PlacementsTest::begun)
                    .containsOnly(AopUtils.isAopProxy(target) ? 1 : stockOrStarter(0, 1));
        }
    }

    @Test
    void jdkProxiesBeginOnce() {
        try (Small jdk = Small.with(Strings.class, ByInterface.class)) {
            Annotated annotated = jdk.bean(Annotated.class);
            @SuppressWarnings("unchecked")
            Store<String> store = jdk.bean(Store.class);
            assertThat(List.of(annotated, store)).allMatch(AopUtils::isJdkDynamicProxy);
            assertThat(Diary.of(jdk.bean(PlatformTransactionManager.class), () -> {
                                annotated.implemented();
                                annotated.byDefault();
                                store.put("a");
                            })
                            .begun())
                    .isEqualTo(3);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @EnableAspectJAutoProxy(proxyTargetClass = true)
    static class Wrapped {
        @Bean
        Parent wrapped() {
            return (Parent) new ProxyFactory(new Parent()).getProxy();
        }
    }

    @Test
    void aProxyAroundAProxyBeginsOnce() {
        try (Small wrapped = Small.with(Wrapped.class)) {
            assertThat(Diary.of(wrapped.bean(PlatformTransactionManager.class), wrapped.bean(Parent.class)::annotated)
                            .begun())
                    .isOne();
        }
    }

    @Transactional
    static class Closing implements AutoCloseable {
        static boolean closedInTransaction;

        @Override
        public void close() {
            closedInTransaction = isActualTransactionActive();
        }
    }

    @Test
    void aBeanIsStillDestroyed() {
        Closing.closedInTransaction = !Sides.STARTER;
        Small.with(Closing.class).close();
        assertThat(Closing.closedInTransaction).isEqualTo(stockOrStarter(false, true));
    }

    @Retention(RetentionPolicy.RUNTIME)
    @Transactional(propagation = Propagation.REQUIRES_NEW)
    @interface Apart {
        @AliasFor(annotation = Transactional.class)
        boolean readOnly() default false;
    }

    static class Composed {
        @Apart(readOnly = true)
        public boolean isReadOnly() {
            return isCurrentTransactionReadOnly();
        }
    }

    @Test
    void aComposedAnnotationKeepsItsAliases() {
        assertThat(begun(() -> assertThat(app.bean(Composed.class).isReadOnly()).isTrue()))
                .isOne();
        assertThat(new Composed().isReadOnly()).isEqualTo(stockOrStarter(false, true));
    }

    @jakarta.transaction.Transactional(jakarta.transaction.Transactional.TxType.REQUIRES_NEW)
    static class Mixed {
        @Autowired
        public void setManager(PlatformTransactionManager manager) {
            assertThat(isActualTransactionActive()).isFalse();
        }

        public void byClass() {}

        @Transactional(propagation = Propagation.NEVER)
        public void byMethod() {}
    }

    @Test
    void theNearerOfSpringsAndJakartasAnnotationsWins() {
        assertThat(begun(app.bean(Mixed.class)::byClass)).isOne();
        assertThat(begun(app.bean(Mixed.class)::byMethod)).isZero();
    }
}
