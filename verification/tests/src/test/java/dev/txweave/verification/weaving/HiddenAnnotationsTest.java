package dev.txweave.verification.weaving;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.weaving.TransactionalMethod;
import dev.txweave.weaving.Weaving;
import jakarta.transaction.Transactional.TxType;
import java.lang.reflect.Method;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Annotations that would go unnoticed, if nothing looked for them. */
class HiddenAnnotationsTest {
    @TempDir
    Path folder;

    @Test
    void anAnnotationComposedOfJakartasIsRefusedWhereItsJarIsMissing() throws Exception {
        Project project =
                new Project(folder).using(Project.locationOf(TxType.class)).compile("""
                public class OnMethod implements Runnable { @Composed public void run() {} }
                @Composed class OnClass { void run() {} }
                class Neighbour { @Composed void other() {} void run() {} @jakarta.transaction.Transactional void direct() {} }
                @Retention(RetentionPolicy.RUNTIME) @jakarta.transaction.Transactional @interface Composed {}
                """);
        try (URLClassLoader bare = Project.loaderOf(List.of(project.classes()), ClassLoader.getPlatformClassLoader())) {
            for (String name : List.of("app.OnMethod", "app.OnClass")) {
                Method run = bare.loadClass(name).getDeclaredMethod("run");
                assertThatThrownBy(() -> TransactionalMethod.byAnnotation(run))
                        .hasMessageContainingAll("app.Composed", "jakarta.transaction-api");
            }
            assertThatThrownBy(() -> Weaving.verify(bare, "app")).hasMessageContaining("app.OnClass.run cannot run");
            Runnable target = Project.instance(bare, "app.OnMethod");
            assertThatThrownBy(() -> Weaving.proxy(Runnable.class, target, NameRulesTest.rulesFor("*")))
                    .hasMessageContaining("jakarta.transaction-api");
        }
        try (URLClassLoader complete = project.load()) {
            assertThat(TransactionalMethod.byAnnotation(
                            complete.loadClass("app.Neighbour").getDeclaredMethod("run")))
                    .isEmpty();
        }
    }

    @Test
    void aProxyForOneInterfaceExcusesNoLambdaOfAnother() throws Exception {
        Project project = new Project(folder).compile("""
                interface Api { @Transactional void run(); }
                interface Callback { @Transactional void call(); }
                class Proxied { Callback callback = dev.txweave.weaving.Weaving.proxy(Callback.class, () -> {}); }
                class Forgotten { Api api = () -> {}; }
                """);
        try (URLClassLoader loader = project.load()) {
            assertThatThrownBy(() -> Weaving.verify(loader, "app"))
                    .hasMessageContaining("app.Forgotten")
                    .hasMessageNotContaining("app.Proxied");
        }
    }

    @Test
    void anInterfaceMethodsAnnotationThatAnInheritedBodyWouldIgnoreIsReported() throws Exception {
        Project project = new Project(folder).compile("""
                interface Api { @Transactional(readOnly = true) void run(); }
                @Transactional abstract class Base { public void run() {} }
                class Inheritor extends Base implements Api {}
                """);
        try (URLClassLoader loader = project.load()) {
            assertThatThrownBy(() -> Weaving.verify(loader, "app")).hasMessageContaining("inherited from app.Base");
        }
    }

    @Test
    void aWovenOverloadDoesNotVouchForAnUnwovenOne() throws Exception {
        Project project = new Project(folder).compile("""
                final class Shorter { @Transactional void run(String text) {} @Five void run() {} }
                final class Other { @Transactional void run(String text) {} @Five void run(int number) {} }
                @Retention(RetentionPolicy.RUNTIME) @Transactional @interface One {}
                @Retention(RetentionPolicy.RUNTIME) @One @interface Two {}
                @Retention(RetentionPolicy.RUNTIME) @Two @interface Three {}
                @Retention(RetentionPolicy.RUNTIME) @Three @interface Four {}
                @Retention(RetentionPolicy.RUNTIME) @Four @interface Five {}
                """).woven();
        try (URLClassLoader loader = project.load()) {
            assertThatThrownBy(() -> Weaving.verify(loader, "app"))
                    .hasMessageContainingAll("app.Shorter.run()", "app.Other.run(int)");
        }
    }
}
