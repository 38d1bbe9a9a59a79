package dev.txweave.boot.ours;

import static dev.txweave.boot.suite.rig.Sides.failureOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.boot.suite.rig.Database;
import dev.txweave.boot.suite.rig.Diary;
import dev.txweave.boot.suite.rig.Small;
import dev.txweave.boot.suite.rig.Work;
import dev.txweave.boot.suite.shop.Scopes;
import dev.txweave.fixture.Failure;
import dev.txweave.spring.internal.calls.WovenCalls;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.test.util.ReflectionTestUtils;
import org.springframework.transaction.IllegalTransactionStateException;
import org.springframework.transaction.PlatformTransactionManager;

/** Which context a woven call belongs to. */
class ContextsTest {
    private static int begunIn(Small app, Work work) {
        return Diary.of(app.bean(PlatformTransactionManager.class), work).begun();
    }

    @Test
    void withSeveralLiveItIsTheOwnersOrTheCallers() {
        try (Small first = Small.with(Ours.class);
                Small second = Small.with(Ours.class)) {
            for (Small app : List.of(first, second)) {
                assertThat(begunIn(app, () -> {
                            app.scopes().unproxied().get(0).required(() -> {});
                            app.bean(Ours.class).required(() -> new Ours().requiresNew(() -> {}));
                            app.scopes().supports(() -> new Scopes().required(() -> {}));
                        }))
                        .isEqualTo(4);
            }
        }
    }

    @Test
    void withSeveralLiveAndNoWayToTellTheCallIsRefused() {
        try (Small first = Small.with()) {
            try (Small second = Small.with()) {
                assertThatThrownBy(() -> new Scopes().required(() -> second.insert("a")))
                        .isInstanceOf(IllegalTransactionStateException.class)
                        .hasMessageContaining("2 application contexts are live");
                assertThat(second.items()).isEmpty();
            }
            assertThat(begunIn(first, () -> new Scopes().required(() -> {}))).isOne();
        }
    }

    @Test
    void aChildUsesItsParentsManager() {
        try (Small parent = Small.with();
                ConfigurableApplicationContext child = new SpringApplicationBuilder(Ours.class, Scopes.class)
                        .web(WebApplicationType.NONE)
                        .initializers(context -> context.setParent(parent.context()))
                        .run()) {
            assertThat(begunIn(parent, () -> {
                        child.getBean(Ours.class).required(() -> {});
                        new Scopes().required(() -> {});
                    }))
                    .isEqualTo(2);
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Archive {
        @Bean
        PlatformTransactionManager archive(Database database) {
            return new JdbcTransactionManager(new DriverManagerDataSource(database.url()));
        }
    }

    @Test
    void ourAnnotationNamesAManagerBean() {
        try (Small app = Small.with(Archive.class)) {
            PlatformTransactionManager archive = app.context().getBean("archive", PlatformTransactionManager.class);
            assertThat(Diary.of(archive, () -> new Ours().inArchive(() -> new Ours().required(() -> {})))
                            .begun())
                    .isOne();
        }
    }

    @Test
    void withNoneOurAnnotationIsRefusedAndSpringsOnlyIfStrict() {
        assertThat(failureOf(() -> new Ours().required(() -> {})))
                .isEqualTo("dev.txweave.IllegalTransactionStateException");
        System.setProperty("txweave.strict", "true");
        try {
            assertThatThrownBy(() -> new Scopes().required(() -> {}))
                    .isInstanceOf(IllegalTransactionStateException.class)
                    .hasMessageContaining("txweave.strict");
        } finally {
            System.clearProperty("txweave.strict");
        }
    }

    @Test
    @ExtendWith(OutputCaptureExtension.class)
    void withNoneSpringsAnnotationWarnsOnce(CapturedOutput output) throws Exception {
        // Another test may have had this JVM's warning.
        ((AtomicBoolean) ReflectionTestUtils.getField(WovenCalls.class, "WARNED")).set(false);
        new Scopes().required(() -> {});
        new Scopes().supports(() -> {});
        assertThat(output).containsOnlyOnce("runs with no transaction, because no application context");
    }

    static class Broken {
        Broken() {
            throw new Failure();
        }
    }

    @Test
    void aContextThatFailedToStartIsForgotten() {
        assertThatThrownBy(() -> Small.with(Broken.class)).hasRootCauseInstanceOf(Failure.class);
        try (Small app = Small.with()) {
            assertThat(begunIn(app, () -> new Scopes().required(() -> {}))).isOne();
        }
    }

    @Test
    void beansThatAreMadeLazilyAreServed() {
        try (Small app = Small.with("spring.main.lazy-initialization=true")) {
            assertThat(failureOf(() -> new Scopes().required(() -> app.insertAndFail("a"))))
                    .isEqualTo("Failure");
            assertThat(app.items()).isEmpty();
        }
    }
}
