package dev.txweave.verification.weaving;

import static dev.txweave.verification.weaving.Database.assertNoTransaction;
import static dev.txweave.verification.weaving.Database.assertRollsBackOnce;
import static dev.txweave.verification.weaving.Database.rows;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.NotWovenException;
import dev.txweave.weaving.Weaving;
import java.io.IOException;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** Woven classes that are changed or thinned out before they run. {@link RealToolsCheck} uses the tools themselves. */
@ExtendWith(Database.class)
class RewrittenClassesTest {
    @TempDir
    Path folder;

    /** An edit must keep the length of each constant. */
    private static void edit(Project project, UnaryOperator<String> change) throws IOException {
        try (Stream<Path> files = Files.walk(project.classes())) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                Files.writeString(file, change.apply(Files.readString(file, ISO_8859_1)), ISO_8859_1);
            }
        }
    }

    private static void delete(Project project, String... names) throws IOException {
        for (String name : names) {
            Files.delete(project.classes().resolve("app/" + name + ".class"));
        }
    }

    @Test
    void aMethodWhoseAnnotationHasBeenStrippedIsRefused() throws Exception {
        Project project = new Project(folder)
                .compile(
                        "public final class OnMethod implements Runnable { @Transactional public void run() { write(\"x\"); } }",
                        "@Transactional public class OnType<T> implements Runnable { public void run() { write(\"x\"); } }",
                        "public class Inherited implements Api { public void run() { write(\"x\"); } }",
                        "public interface Api extends Runnable { @Transactional void run(); }")
                .woven();
        edit(project, bytes -> bytes.replace("RuntimeVisibleAnnotations", "AnAttributeThatNobodyRead"));

        try (URLClassLoader loader = project.load()) {
            for (String name : List.of("app.OnMethod", "app.OnType", "app.Inherited")) {
                assertThatThrownBy(Project.instance(loader, name)::run)
                        .isInstanceOf(IllegalTransactionStateException.class)
                        .hasMessageContainingAll(name + ".run", "has been stripped", "txweave.pro");
                assertThatThrownBy(() -> Weaving.verify(loader, "app")).hasMessageContaining(name + ".run cannot run");
            }
        }
        assertThat(rows()).isEmpty();
    }

    @Test
    void aClassThatImplementsTheWeaversParentByHandHasLostNothing() throws Exception {
        Project project = new Project(folder).compile("""
                public class Service implements Runnable, dev.txweave.aspects.TransactionalType {
                    public void run() { writeAndFail(); }
                }
                """).woven();

        try (URLClassLoader loader = project.load()) {
            assertNoTransaction(Project.instance(loader, "app.Service")::run);
        }
    }

    @Test
    void aMethodRunsAfterItsSecondParameterHasBeenRelocated() throws Exception {
        Project project = new Project(folder).compile("""
                public class Service implements Runnable {
                    public void run() { save("", new Before()); }
                    @Transactional(label = "other") void save(String text, Long number) { writeAndFail(); }
                    @Transactional(label = "moved") void save(String text, Before item) { writeAndFail(); }
                }
                class Before {}
                """).woven();
        // As maven-shade does, this misses the name in the weaver's list of parameter types.
        edit(project, bytes -> bytes.replace("app/Before", "app/Beyond"));
        Files.move(
                project.classes().resolve("app/Before.class"), project.classes().resolve("app/Beyond.class"));

        try (URLClassLoader loader = project.load()) {
            assertRollsBackOnce("moved", Project.instance(loader, "app.Service")::run);
            assertThat(Weaving.verify(loader, "app")).hasSize(2);
        }
    }

    @Test
    void absentOptionalTypesStopNothing() throws Exception {
        Project project = new Project(folder).compile("""
                public class Service extends Base implements Runnable, Store<String> {
                    static class Own extends RuntimeException {}
                    public void run() { save(""); }
                    public void save(String item) { writeAndFail(); }
                    @Transactional(propagation = Propagation.REQUIRES_NEW, noRollbackFor = Own.class) void kept() { write("kept"); throw new Own(); }
                    public Extra use(Extra extra) { return extra; }
                    public static class Keeper implements Runnable { public void run() { new Service().kept(); } }
                }
                class Base implements Comparable<Extra> { public int compareTo(Extra other) { return 0; } }
                interface Store<T> { @Transactional(label = "inherited") void save(T item); }
                class Plain { Partial partial(java.util.List<Extra> extras) { return null; } }
                class Partial implements Extra {}
                interface Extra {}
                """).woven();
        delete(project, "Extra");

        try (URLClassLoader loader = project.load()) {
            assertRollsBackOnce("inherited", Project.instance(loader, "app.Service")::run);
            assertThatThrownBy(Project.instance(loader, "app.Service$Keeper")::run)
                    .hasToString("app.Service$Own");
            assertThat(Weaving.verify(loader, "app")).hasSize(2);
        }
        assertThat(rows()).containsExactly("kept");
    }

    @Test
    void absentOptionalTypesHideNoUnwovenMethodAndStopNoProxy() throws Exception {
        Project project = new Project(folder).compile("""
                public class Service implements Runnable {
                    @Transactional(label = "proxied") public void run() { writeAndFail(); }
                    void use(Extra extra) {}
                }
                class Extra {}
                """);
        delete(project, "Extra");

        try (URLClassLoader loader = project.load()) {
            Runnable service = Project.instance(loader, "app.Service");
            assertThatThrownBy(service::run).isInstanceOf(NotWovenException.class);
            assertThatThrownBy(() -> Weaving.verify(loader, "app"))
                    .hasMessageContainingAll("app.Service.run", "is not woven");
            assertRollsBackOnce("proxied", Weaving.proxy(Runnable.class, service)::run);
        }
    }

    @Test
    void javacsBridgesRaiseNoAlarm() throws Exception {
        Project project = new Project(folder).compile("""
                public class Service extends Base implements Runnable, java.util.function.Consumer<String> {
                    public void run() { ((java.util.function.Consumer<String>) this).accept(""); }
                }
                class Base { @Transactional(label = "base") public void accept(String text) { writeAndFail(); } }
                """).woven();

        try (URLClassLoader loader = project.load()) {
            assertRollsBackOnce("base", Project.instance(loader, "app.Service")::run);
            assertThat(Weaving.verify(loader, "app")).hasSize(1);
        }
    }
}
