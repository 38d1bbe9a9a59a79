package dev.txweave.verification.weaving;

import static dev.txweave.verification.weaving.Database.rows;
import static dev.txweave.verification.weaving.Database.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.Transactional;
import dev.txweave.Transactions;
import dev.txweave.weaving.Weaving;
import java.io.IOException;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The body lies in a type that has type parameters, and the annotation is not on the method itself. */
@ExtendWith(Database.class)
class GenericTypeTest {

    interface Work<T> {
        void run(T row);
    }

    interface AnnotatedMethod<T> extends Work<T> {
        @Override
        @Transactional
        void run(T row);
    }

    @Transactional
    static class AnnotatedClass<T> implements Work<T> {
        @Override
        public void run(T row) {
            writeAndFail(row);
        }
    }

    static class Subclass<T> extends AnnotatedClass<T> {
        @Override
        public void run(T row) {
            writeAndFail(row);
        }
    }

    static class Implementation<T> implements AnnotatedMethod<T> {
        @Override
        public void run(T row) {
            writeAndFail(row);
        }

        boolean unannotated() {
            return Transactions.isActive();
        }
    }

    record Component<T>() implements AnnotatedMethod<T> {
        @Override
        public void run(T row) {
            writeAndFail(row);
        }
    }

    @Transactional
    static class Plain {}

    static class SubclassOfPlain<T> extends Plain implements Work<T> {
        @Override
        public void run(T row) {
            writeAndFail(row);
        }
    }

    @Transactional
    interface PlainInterface {
        default void other() {}
    }

    interface WithDefault<T> extends PlainInterface, Work<T> {
        @Override
        default void run(T row) {
            writeAndFail(row);
        }
    }

    private static void writeAndFail(Object row) {
        write(row.toString());
        throw new ArithmeticException();
    }

    static Stream<Work<String>> works() {
        return Stream.of(
                new AnnotatedClass<>(),
                new Subclass<>(),
                new Implementation<>(),
                new Component<>(),
                new SubclassOfPlain<>(),
                new WithDefault<>() {});
    }

    @ParameterizedTest
    @MethodSource("works")
    void aFailureRollsBack(Work<String> work) {
        assertThatThrownBy(() -> work.run("row")).isInstanceOf(ArithmeticException.class);
        assertThat(rows()).isEmpty();
    }

    @Test
    void aMethodThatNoAnnotationReachesGetsNoTransaction() {
        assertThat(new Implementation<>().unannotated()).isFalse();
    }

    @Test
    void aPlainClassGainsNoInterface() {
        assertThat(Plain.class.getInterfaces()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theSupertypeMayLieInAnotherModule(boolean libraryIsWoven, @TempDir Path folder) throws IOException {
        Project library = new Project(folder.resolve("library"))
                .compile(
                        "@Transactional public class Base {}",
                        "@Transactional public class Dao<T> {}",
                        "public interface Api<T> { @Transactional void run(T row); }");
        if (libraryIsWoven) {
            library.woven();
        }
        Project project = new Project(folder.resolve("project"))
                .using(library.classes())
                .compile(
                        "public class A<T> extends Base { public void run(T row) {} }",
                        "public class B<T> extends Dao<T> { public void run(T row) {} }",
                        "public class C<T> implements Api<T> { public void run(T row) {} }")
                .woven()
                .woven();

        try (URLClassLoader loader = project.load()) {
            assertThat(Weaving.verify(loader, "app"))
                    .extracting(method -> method.definition().name())
                    .isEqualTo(List.of("app.A.run", "app.B.run", "app.C.run"));
        }
    }

    @Test
    void onlyATransactionalMethodIsWarnedOf(@TempDir Path folder) throws IOException {
        String stream = "public java.util.concurrent.Flow.Publisher<T> stream() { return null; }";
        Project project = new Project(folder)
                .compile(
                        "@Transactional public class Whole<T> { " + stream + " }",
                        "public class Part<T> { @Transactional public void save() {} " + stream + " }");

        assertThat(project.weave()).singleElement().asString().startsWith("warning Whole.java:");
    }
}
