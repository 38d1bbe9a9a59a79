package dev.txweave.boot.ours;

import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.boot.suite.rig.Diary;
import dev.txweave.boot.suite.rig.Small;
import dev.txweave.boot.suite.rig.Work;
import dev.txweave.boot.suite.shop.Shop;
import dev.txweave.weaving.Weaving;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;

/** Of txweave's annotation and Spring's, the nearer one counts, and it alone. */
class NearestAnnotationTest {
    @Transactional(propagation = Propagation.REQUIRES_NEW)
    static class SpringsOnTheClass {
        @dev.txweave.Transactional(propagation = dev.txweave.Propagation.SUPPORTS)
        public void none() {}

        @dev.txweave.Transactional(propagation = dev.txweave.Propagation.REQUIRES_NEW)
        public void one() {}
    }

    @dev.txweave.Transactional(propagation = dev.txweave.Propagation.REQUIRES_NEW)
    static class OursOnTheClass {
        @Transactional(propagation = Propagation.SUPPORTS)
        public void none() {}

        @Transactional(propagation = Propagation.REQUIRES_NEW)
        public void one() {}

        @Transactional(propagation = Propagation.REQUIRES_NEW)
        @dev.txweave.Transactional(propagation = dev.txweave.Propagation.SUPPORTS)
        public void both() {}

        public void inherits() {}
    }

    @Test
    void onBeansAndOnOtherObjects() {
        try (Small app = Small.with(SpringsOnTheClass.class, OursOnTheClass.class)) {
            Function<Work, Integer> begun = work ->
                    Diary.of(app.bean(PlatformTransactionManager.class), work).begun();
            for (SpringsOnTheClass target : List.of(app.bean(SpringsOnTheClass.class), new SpringsOnTheClass())) {
                assertThat(Stream.<Work>of(target::none, target::one).map(begun))
                        .containsExactly(0, 1);
            }
            for (OursOnTheClass target : List.of(app.bean(OursOnTheClass.class), new OursOnTheClass())) {
                assertThat(Stream.<Work>of(target::none, target::one, target::both)
                                .map(begun))
                        .containsExactly(0, 1, 0);
            }
        }
    }

    /** As Spring's AOT processing leaves it among the application's classes. */
    @SuppressWarnings({"checkstyle:TypeName", "DollarSign"})
    static class Ahead$$SpringCGLIB$$0 extends OursOnTheClass {
        private final OursOnTheClass target = new OursOnTheClass();

        @Override
        public final void one() {
            target.one();
        }

        @Override
        public final void inherits() {
            target.inherits();
        }
    }

    @Test
    void aProxyThatWasWovenOpensNoScopeOfItsOwn() {
        try (Small app = Small.with()) {
            OursOnTheClass proxy = new Ahead$$SpringCGLIB$$0();
            assertThat(Stream.<Work>of(proxy::one, proxy::inherits)
                            .map(work -> Diary.of(app.bean(PlatformTransactionManager.class), work)
                                    .begun()))
                    .containsExactly(1, 1);
        }
    }

    @Test
    void verifyKnowsEveryAnnotation() {
        assertThat(Weaving.verify(SpringsOnTheClass.class, OursOnTheClass.class))
                .hasSize(6);
        assertThat(Weaving.verify(Shop.class.getPackageName()))
                .extracting(found -> found.method().getName())
                .contains("required", "jakarta", "withinThePlaceholder");
    }
}
