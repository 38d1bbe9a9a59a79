package dev.txweave.verification.weaving;

import static dev.txweave.verification.weaving.Database.assertRollsBackOnce;
import static dev.txweave.verification.weaving.Database.rows;
import static dev.txweave.verification.weaving.Database.write;
import static dev.txweave.verification.weaving.Database.writeAndFail;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.Transactional;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.core.annotation.AliasFor;

@ExtendWith(Database.class)
class AliasTest {

    @Retention(RetentionPolicy.RUNTIME)
    @Transactional(label = "fixed")
    @interface Unit {
        @AliasFor(annotation = Transactional.class, attribute = "label")
        String name() default "unit";

        @AliasFor("name")
        String value() default "unit";

        @AliasFor(annotation = Transactional.class)
        Class<? extends Throwable>[] noRollbackFor() default {};
    }

    @Retention(RetentionPolicy.RUNTIME)
    @Unit(name = "overridden")
    @interface Job {
        @AliasFor(annotation = Unit.class, value = "name")
        String title();
    }

    @Retention(RetentionPolicy.RUNTIME)
    @jakarta.transaction.Transactional
    @interface Lenient {
        @AliasFor(annotation = jakarta.transaction.Transactional.class, attribute = "dontRollbackOn")
        Class<?>[] value();
    }

    @Retention(RetentionPolicy.RUNTIME)
    @Transactional
    @interface Mistyped {
        @AliasFor(annotation = Transactional.class)
        String timeout();
    }

    @Unit
    void byDefault() {
        writeAndFail();
    }

    @Unit("mirrored")
    void mirrored() {
        writeAndFail();
    }

    @Job(title = "deep")
    void deep() {
        writeAndFail();
    }

    @Unit(noRollbackFor = Failure.class)
    void kept() {
        writeAndFail();
    }

    @Lenient(Failure.class)
    void keptByJakarta() {
        writeAndFail();
    }

    @Mistyped(timeout = "5")
    void mistyped() {
        write("row");
    }

    @Test
    void anAliasSetsTheAttributeThroughMirrorsAndLevels() {
        assertRollsBackOnce("unit", this::byDefault);
        assertRollsBackOnce("mirrored", this::mirrored);
        assertRollsBackOnce("deep", this::deep);
    }

    @Test
    void aliasedRulesDecideTheOutcome() {
        assertThatThrownBy(this::kept).isInstanceOf(Failure.class);
        assertThatThrownBy(this::keptByJakarta).isInstanceOf(Failure.class);
        assertThat(rows()).hasSize(2);
    }

    @Test
    void anAliasOfAnotherTypeIsRefused() {
        assertThatThrownBy(this::mistyped)
                .isInstanceOf(IllegalTransactionStateException.class)
                .hasMessageContainingAll("Mistyped.timeout", "no attribute of that name and type");
        assertThat(rows()).isEmpty();
    }

    @Test
    void anAliasWhoseJarIsAbsentIsRefused(@TempDir Path folder) throws Exception {
        Project project = new Project(folder)
                .using(Project.locationOf(AliasFor.class))
                .compile("""
                public class Service implements Runnable { @Query public void run() {} }
                @Retention(RetentionPolicy.RUNTIME) @Transactional @interface Query {
                    @org.springframework.core.annotation.AliasFor(annotation = Transactional.class)
                    boolean readOnly() default true;
                }
                """)
                .woven();
        List<Path> application = Stream.concat(Stream.of(project.classes()), Project.txweave().stream())
                .toList();

        try (URLClassLoader loader = Project.loaderOf(application, ClassLoader.getPlatformClassLoader())) {
            assertThatThrownBy(Project.instance(loader, "app.Service")::run).hasMessageContaining("spring-core");
        }
    }
}
