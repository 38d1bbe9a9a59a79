package dev.txweave.r2dbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.NotWovenException;
import dev.txweave.Registration;
import dev.txweave.Transactional;
import dev.txweave.Transactions;
import dev.txweave.aspects.NameRulesAspect;
import dev.txweave.fixture.Failure;
import dev.txweave.fixture.TestDatabase;
import dev.txweave.jdbc.JdbcTransactionManager;
import dev.txweave.weaving.NameRules;
import dev.txweave.weaving.Weaving;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.TimeoutException;
import org.aspectj.lang.annotation.Aspect;
import org.aspectj.lang.annotation.Pointcut;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

class WeavingTest extends OnDatabase {

    class Service {
        Mono<Object> callsItself() {
            return hidden();
        }

        @Transactional
        private Mono<Object> hidden() {
            heard.add("ran");
            return insert("lost").then(fail());
        }

        @Transactional
        Publisher<String> publisher(String name, int number) {
            return insert(name + number);
        }

        @Transactional
        Mono<Void> throwsAtOnce() throws IOException {
            throw new IOException("early");
        }

        @Transactional
        Mono<Void> returnsNull() {
            return null;
        }

        @Transactional(noRollbackFor = Failure.class)
        Flux<String> keeps() {
            return insert("kept").concatWith(fail());
        }

        @jakarta.transaction.Transactional(dontRollbackOn = Failure.class)
        Mono<Void> jakarta(String name, Throwable error) {
            return insert(name).then(Mono.error(error));
        }
    }

    @OnEach(Driver.H2)
    void aPrivateSelfCalledMethodRunsAtEachSubscriptionInATransaction() {
        Mono<Object> call = new Service().callsItself();
        assertThat(heard).isEmpty();

        assertThat(errorOf(call)).isSameAs(boom);
        assertThat(errorOf(call)).isSameAs(boom);

        assertThat(heard).containsExactly("ran", "ran");
        assertThat(rows()).isEmpty();
    }

    @OnEach(Driver.H2)
    void aPublisherKeepsItsArguments() {
        assertThat(await(Mono.from(new Service().publisher("a", 1)))).isEqualTo("a1");
        assertThat(rows()).containsExactly("a1");
    }

    @OnEach(Driver.H2)
    void whatTheMethodThrowsIsSignalled() throws IOException {
        assertThat(errorOf(new Service().throwsAtOnce())).isInstanceOf(IOException.class);
        assertThat(errorOf(new Service().returnsNull())).hasMessageContaining("returnsNull returned null");
    }

    @OnEach(Driver.H2)
    void anErrorThatDoesNotRollBackComesAfterTheCommittedValues() {
        assertThat(errorOf(new Service().keeps().doOnNext(name -> heard.add(rows()))))
                .isSameAs(boom);
        assertThat(heard).containsExactly(List.of("kept"));
    }

    @OnEach(Driver.H2)
    void jakartasAnnotationRollsBackACheckedSignalUnlessItNamesIt() {
        assertThat(errorOf(new Service().jakarta("lost", new TimeoutException())))
                .isInstanceOf(TimeoutException.class);
        assertThat(errorOf(new Service().jakarta("kept", boom))).isSameAs(boom);
        assertThat(rows()).containsExactly("kept");
    }

    static final class Plain {
        @Transactional
        String work() {
            return "ran";
        }
    }

    @OnEach(Driver.H2)
    void anotherReturnTypeIsRefusedByTheCallAndByVerify() {
        assertThatThrownBy(() -> new Plain().work())
                .isInstanceOf(IllegalTransactionStateException.class)
                .hasMessageContainingAll("Plain.work cannot run on a reactive manager", "Mono, Flux or Publisher");
        assertThatThrownBy(() -> Weaving.verify(Plain.class))
                .isInstanceOf(NotWovenException.class)
                .hasMessageContaining("Plain.work cannot run on a reactive manager");
        assertThat(Weaving.verify(Woven.class)).hasSize(8);
    }

    static final class OnBlocking {
        @Transactional("blocking")
        Mono<Boolean> called() {
            return Mono.just(Transactions.isActive());
        }

        @Transactional("blocking")
        Flux<String> verified() {
            return Flux.empty();
        }
    }

    @OnEach(Driver.H2)
    void onABlockingManagerTheMethodRunsAtOnceAndIsWarnedOfOnce() {
        try (TestDatabase database = TestDatabase.h2();
                Registration blocking =
                        Transactions.register("blocking", JdbcTransactionManager.create(database.pool()))) {
            String log = Log.during(() -> {
                assertThat(await(new OnBlocking().called())).isTrue();
                assertThat(await(new OnBlocking().called())).isTrue();
                Weaving.verify(OnBlocking.class);
            });

            assertThat(log)
                    .containsOnlyOnce("called returns a reactive stream")
                    .containsOnlyOnce("verified returns a reactive stream");
            assertThatThrownBy(() -> Transactions.register("blocking", manager))
                    .hasMessageContaining("registered already");
            assertThatThrownBy(() -> Transactions.register(JdbcTransactionManager.create(database.pool())))
                    .hasMessageContaining("registered already");
        }
    }

    @Transactional("second")
    private static Mono<Boolean> onSecond(R2dbcTransactionManager expected) {
        return expected.currentStatus().hasElement();
    }

    @OnEach(Driver.H2)
    void anAnnotationFindsAReactiveManagerByName() {
        R2dbcTransactionManager second = R2dbcTransactionManager.create(pool);
        assertThatThrownBy(() -> onSecond(second)).hasMessageContaining("no transaction manager named \"second\"");

        try (Registration named = Transactions.register("second", second)) {
            assertThat(await(onSecond(second))).isTrue();
            assertThat(await(onSecond(manager))).isFalse();
        }
    }

    interface Orders {
        @Transactional
        Mono<Object> place(String name) throws IOException;
    }

    @OnEach(Driver.H2)
    void aProxyDefersItsTarget() throws IOException {
        Orders orders = Weaving.proxy(Orders.class, name -> {
            heard.add(name);
            if (name.isEmpty()) {
                throw new IOException("blank");
            }
            return insert(name).then(name.equals("lost") ? fail() : Mono.empty());
        });
        Mono<Object> lost = orders.place("lost");
        assertThat(heard).isEmpty();

        assertThat(errorOf(lost)).isSameAs(boom);
        assertThat(errorOf(orders.place(""))).isInstanceOf(IOException.class);
        await(orders.place("kept"));
        assertThat(rows()).containsExactly("kept");
    }

    @Aspect
    public static class Rules extends NameRulesAspect {
        @Pointcut("within(dev.txweave.r2dbc.WeavingTest.Ruled)")
        public void scope() {}

        @Override
        protected NameRules rules() {
            return NameRules.builder().rule("save*", DEFAULT).build();
        }
    }

    class Ruled {
        Mono<Object> saveAndFail() {
            return insert("lost").then(fail());
        }

        Mono<Boolean> find() {
            return manager.currentStatus().hasElement();
        }
    }

    @OnEach(Driver.H2)
    void nameRulesReachStreams() {
        assertThat(errorOf(new Ruled().saveAndFail())).isSameAs(boom);
        assertThat(await(new Ruled().find())).isFalse();
        assertThat(rows()).isEmpty();
        assertThat(Weaving.verify(Ruled.class)).hasSize(1);
    }
}
