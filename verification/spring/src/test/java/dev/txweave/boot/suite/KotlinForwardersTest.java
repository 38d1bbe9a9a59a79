package dev.txweave.boot.suite;

import static dev.txweave.boot.suite.rig.Sides.stockOrStarter;
import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.transaction.annotation.Propagation.REQUIRES_NEW;

import dev.txweave.boot.suite.rig.Diary;
import dev.txweave.boot.suite.rig.Small;
import dev.txweave.boot.suite.rig.Work;
import kotlin.jvm.JvmOverloads;
import kotlin.jvm.JvmStatic;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.annotation.Transactional;

/**
 * kotlinc copies a function's annotations to the methods that it makes around it. These classes have the shapes that it
 * gives them, which spares the build a run of it.
 */
@SuppressWarnings({"checkstyle:MethodName", "DollarSign"})
class KotlinForwardersTest {
    private static Small app;

    @BeforeAll
    static void start() {
        app = Small.with(Service.class, PlacementsTest.ClassProxies.class);
    }

    @AfterAll
    static void stop() {
        app.close();
    }

    private static int begun(Work work) {
        return Diary.of(app.bean(PlatformTransactionManager.class), work).begun();
    }

    interface WithDefault {
        @Transactional(propagation = REQUIRES_NEW)
        void recurse(int more);

        final class DefaultImpls {
            private DefaultImpls() {}

            @Transactional(propagation = REQUIRES_NEW)
            public static void recurse(WithDefault self, int more) {
                if (more > 0) {
                    self.recurse(more - 1);
                }
            }
        }
    }

    static class Service implements WithDefault {
        @Transactional(propagation = REQUIRES_NEW)
        @JvmOverloads
        public void overloaded(int first) {}

        public static void overloaded$default(Service self, int first, int mask, Object marker) {
            self.overloaded(first);
        }

        @Transactional(propagation = REQUIRES_NEW)
        @JvmOverloads
        public final void overloaded() {
            overloaded$default(this, 0, 1, null);
        }

        /** Written by hand, and leaves an argument out. */
        @Transactional(propagation = REQUIRES_NEW)
        public void overloaded(String text) {
            overloaded$default(this, 0, 1, null);
        }

        /** Written by hand, with an annotation that does nothing since there are no defaults. */
        @Transactional(propagation = REQUIRES_NEW)
        @JvmOverloads
        public final void overloaded(boolean flag) {}

        @Override
        @Transactional(propagation = REQUIRES_NEW)
        public void recurse(int more) {
            DefaultImpls.recurse(this, more);
        }

        @Transactional(propagation = REQUIRES_NEW)
        @JvmStatic
        public static void shared() {
            new Companion().shared();
        }

        static final class Companion {
            @Transactional(propagation = REQUIRES_NEW)
            @JvmStatic
            public void shared() {}
        }
    }

    @Test
    void anOverloadIsPartOfTheFunctionsCall() {
        assertThat(begun(() -> app.bean(Service.class).overloaded())).isOne();
        assertThat(begun(() -> new Service().overloaded())).isEqualTo(stockOrStarter(0, 1));
    }

    @Test
    void oneThatIsWrittenByHandIsACallOfItsOwn() {
        assertThat(begun(() -> new Service().overloaded("text"))).isEqualTo(stockOrStarter(0, 2));
        assertThat(begun(() -> new Service().overloaded(true))).isEqualTo(stockOrStarter(0, 1));
    }

    @Test
    void aStaticMethodIsPartOfTheCompanionsCall() {
        assertThat(begun(Service::shared)).isEqualTo(stockOrStarter(0, 1));
    }

    @Test
    void theBodyOfAnInterfacesFunctionIsPartOfItsCall() {
        assertThat(begun(() -> app.bean(Service.class).recurse(0))).isOne();
        assertThat(begun(() -> app.bean(Service.class).recurse(2))).isEqualTo(stockOrStarter(1, 3));
    }
}
