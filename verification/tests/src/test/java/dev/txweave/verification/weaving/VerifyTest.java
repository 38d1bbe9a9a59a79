package dev.txweave.verification.weaving;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.txweave.NotWovenException;
import dev.txweave.weaving.TransactionalMethod;
import dev.txweave.weaving.Weaving;
import java.io.IOException;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class VerifyTest {
    private static final String SERVICE = """
            @Transactional(readOnly = true) public class Service implements Api {
                static { if (true) throw new IllegalStateException("initialized"); }
                public void declared() {}
                public void find() {}
                @Transactional(value = "orders", timeout = 5) private void save(String text) {}
                private void save() {}
            }
            interface Api { @Transactional(retries = 2) void declared(); }
            """;

    @TempDir
    Path folder;

    private static List<TransactionalMethod> verify(Project project) throws IOException {
        try (URLClassLoader loader = project.load()) {
            return Weaving.verify(loader, "app");
        }
    }

    private static List<String> problemsIn(Project project) {
        Throwable failure = catchThrowable(() -> verify(project));
        assertThat(failure).isInstanceOf(NotWovenException.class);
        return failure.getMessage()
                .lines()
                .filter(line -> line.startsWith("- "))
                .toList();
    }

    @Test
    void wovenMethodsAreReturnedWithTheirSettingsAndSources() throws IOException {
        assertThat(verify(new Project(folder).compile(SERVICE).woven()))
                .map(Object::toString)
                .containsExactly(
                        "app.Service.declared [REQUIRED, retries 2] from @Transactional on app.Api.declared()",
                        "app.Service.find [REQUIRED, read-only] from @Transactional on app.Service",
                        "app.Service.save [REQUIRED, timeout PT5S] on manager \"orders\" from @Transactional on app.Service.save(String)");
    }

    @Test
    void everyUnwovenMethodIsListed() throws IOException {
        assertThat(problemsIn(new Project(folder).compile(SERVICE)))
                .allMatch(problem -> problem.contains("is not woven"))
                .map(problem -> problem.split(" ")[1])
                .containsExactly("app.Service.declared", "app.Service.find", "app.Service.save");
    }

    @Test
    void jarsAndSubpackagesAreScanned() throws IOException {
        Path jar = new Project(folder)
                .compile("package app.deep; public class Job { @dev.txweave.Transactional void run() {} }")
                .jar();

        try (URLClassLoader loader = Project.loaderOf(List.of(jar), getClass().getClassLoader())) {
            assertThatThrownBy(() -> Weaving.verify(loader, "app"))
                    .hasMessageContainingAll("app.deep.Job.run", "AspectJ weaver");
        }
    }

    @Test
    void jarsOnTheClassPathAreScanned() {
        assertThat(Weaving.verify("org.slf4j.helpers")).isEmpty();
    }

    @Test
    void classesIncludeTheirNestedAndAnonymousClasses() {
        assertThat(Weaving.verify(MethodPlacementTest.class))
                .flatMap(method -> method.definition().labels())
                .contains("inner", "local", "anonymous", "default", "enum", "record");
        assertThat(Weaving.verify(TypePlacementTest.class, OverridePlacementTest.class, ComposedAnnotationTest.class))
                .isNotEmpty();
    }

    @Test
    void classWovenByOtherAspectsAloneIsNotWoven() throws IOException {
        Project project = new Project(folder).compile("public class Job { @Transactional void run() {} }", """
                @org.aspectj.lang.annotation.Aspect public class Timing {
                    @org.aspectj.lang.annotation.Around("execution(* app.Job.run())")
                    public Object time(org.aspectj.lang.ProceedingJoinPoint call) throws Throwable { return call.proceed(); }
                }
                """);
        assertThat(project.weaveWithoutTxweave()).isEmpty();

        assertThat(problemsIn(project)).singleElement().asString().contains("app.Job.run", "is not woven");
    }

    @Test
    void everyInvalidAttributeIsListed() throws IOException {
        Project project = new Project(folder).compile("""
                public abstract class Job {
                    @Transactional(timeout = -2) void first() {}
                    @Transactional(retries = -1) abstract void second();
                    @Transactional public abstract String toString();
                }
                """).woven();

        assertThat(problemsIn(project))
                .satisfiesExactly(
                        problem -> assertThat(problem).contains("app.Job.first", "timeout is -2"),
                        problem -> assertThat(problem).contains("app.Job.second", "retries is -1"),
                        problem -> assertThat(problem).contains("app.Job.toString", "never transactional"));
    }

    @Test
    void everyPlacementThatWeavingCannotHonourIsListed() throws IOException {
        Project project = new Project(folder).compile("""
                public interface Api { @Transactional void run(); }
                class Base { public void run() {} }
                class Inheritor extends Base implements Api {}
                class Lambdas { Api api = () -> {}; }
                @Transactional class Native { native void call(); }

                @Retention(RetentionPolicy.RUNTIME) @Transactional @interface One {}
                @Retention(RetentionPolicy.RUNTIME) @One @interface Two {}
                @Retention(RetentionPolicy.RUNTIME) @Two @interface Three {}
                @Retention(RetentionPolicy.RUNTIME) @Three @interface Four {}
                @Retention(RetentionPolicy.RUNTIME) @Four @interface Five {}
                class TooDeep { @Five void run() {} }
                @Five @interface Unseen {}
                """).woven();

        assertThat(problemsIn(project))
                .satisfiesExactly(
                        problem -> assertThat(problem).contains("@app.Unseen", "@Retention(RUNTIME)"),
                        problem -> assertThat(problem).contains("app.Inheritor", "inherited from app.Base", "Override"),
                        problem -> assertThat(problem).contains("app.Lambdas", "lambda", "Weaving.proxy"),
                        problem -> assertThat(problem).contains("app.Native.call", "native"),
                        problem -> assertThat(problem).contains("app.TooDeep.run", "is not woven"));
    }

    @Test
    void proxiedLambdaAndInheritedMethodWithItsOwnAnnotationAreNoProblem() throws IOException {
        Project project = new Project(folder).compile("""
                public interface Api { @Transactional void run(); }
                class Base { @Transactional public void run() {} }
                class Inheritor extends Base implements Api {}
                interface Callback { @Transactional void call(); }
                class Lambdas { Callback callback = dev.txweave.weaving.Weaving.proxy(Callback.class, () -> {}); }
                """).woven();

        assertThat(verify(project)).map(method -> method.definition().name()).containsExactly("app.Base.run");
    }

    @Test
    void defaultMethodThatAnAnnotatedInterfaceMakesAbstractAgainIsNoProblem() throws IOException {
        Project project = new Project(folder).compile("""
                public interface Api extends Defaults { @Transactional void run(); }
                interface Defaults { default void run() {} }
                abstract class Base implements Api {}
                class Service extends Base { public void run() {} }
                """).woven();

        assertThat(verify(project)).map(method -> method.definition().name()).containsExactly("app.Service.run");
    }

    @Test
    void nameRulesAreReportedWhenWovenAndMissedWhenNot() throws IOException {
        Project project = new Project(folder).compile("public class Job { void getOne() {} void other() {} }", """
                @org.aspectj.lang.annotation.Aspect public class Rules extends dev.txweave.aspects.NameRulesAspect {
                    @org.aspectj.lang.annotation.Pointcut("within(app..*)") public void scope() {}
                    protected dev.txweave.weaving.NameRules rules() {
                        return dev.txweave.weaving.NameRules.builder().rule("get*", TransactionDefinition.DEFAULT).build();
                    }
                }
                """);

        assertThat(problemsIn(project)).singleElement().asString().contains("app.Rules is not woven");
        assertThat(verify(project.woven()))
                .map(Object::toString)
                .containsExactly("app.Job.getOne [REQUIRED] from the name rule \"get*\"");
    }

    @Test
    void verifyingNothingIsRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Weaving.verify("dev.txweave.misspelt"))
                .withMessageContaining("\"dev.txweave.misspelt\"");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Weaving.verify(new Class<?>[0]))
                .withMessageContaining("nothing to verify");
    }
}
