package dev.txweave.verification.weaving;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BuildDiagnosticsTest {
    @TempDir
    Path folder;

    private Project project() {
        return new Project(folder.resolve("project"));
    }

    @Test
    void projectWithNoAnnotationIsLeftAloneInSilence() throws IOException {
        Project project = project().compile("public class Plain { @Deprecated public void run() {} }");
        byte[] compiled = Files.readAllBytes(project.classes().resolve("app/Plain.class"));

        assertThat(project.weave()).isEmpty();
        assertThat(project.classes().resolve("app/Plain.class")).hasBinaryContent(compiled);
    }

    @Test
    void correctProjectBuildsInSilenceAgainAndAgain() throws IOException {
        Project project = project().compile("""
                @Transactional public class Service implements Api {
                    @Retention(RetentionPolicy.RUNTIME) @Transactional @interface Composed {}
                    @Composed public int run() { return Transactions.current().labels().size(); }
                    public String toString() { return ""; }
                    private native void helper();
                }
                interface Api { @Transactional int run(); }
                @Transactional interface Marker {}
                record Marked(int id) implements Marker {}
                """);

        assertThat(project.weave()).isEmpty();
        assertThat(project.weave()).isEmpty();
    }

    @Test
    void annotationsAndTypesThatAreMissingFromLibrariesCauseNoMessage() throws IOException {
        Project optional = new Project(folder.resolve("optional"))
                .compile(
                        "package optional; import java.lang.annotation.*; @Retention(RetentionPolicy.RUNTIME) public @interface Hint {}",
                        "package optional; public class Extra {}");
        Project library =
                new Project(folder.resolve("library")).using(optional.classes()).compile("""
                package library; import java.lang.annotation.*;
                @optional.Hint public class Base {
                    @optional.Hint @Retention(RetentionPolicy.RUNTIME) public @interface Tag {}
                    @optional.Hint public void inherited() {}
                    public optional.Extra extra(optional.Extra given) { return given; }
                }
                """);
        Project project = project().using(library.classes()).compile("""
                @library.Base.Tag public class Service extends library.Base {
                    @library.Base.Tag public void inherited() {}
                    @Transactional public void run() {}
                }
                class Plain extends library.Base { public void inherited() {} }
                """);

        assertThat(project.weave()).isEmpty();
    }

    @Test
    void resultWhoseInterfaceIsInAnAbsentJarCausesNoMessage() throws IOException {
        Project optional =
                new Project(folder.resolve("optional")).compile("package optional; public interface Extra {}");
        Project library = new Project(folder.resolve("library"))
                .using(optional.classes())
                .compile(
                        "package library; public class Result implements optional.Extra {}",
                        "package library; public class EventPublisher implements optional.Extra {}");
        Project project = project().using(library.classes()).compile("""
                @Transactional public class Service { library.Result find(library.Result given) { return given; } }
                """);
        assertThat(project.weave()).isEmpty();

        project.compile("@Transactional class Source { library.EventPublisher events() { return null; } }");
        assertThat(weaveAsTheBankSampleDoes(project)).isEmpty();
    }

    @Test
    void springsAndJavaxsAnnotationsAreWarnedOf() throws IOException {
        Project frameworks = new Project(folder.resolve("frameworks"))
                .compile(
                        "package org.springframework.transaction.annotation; public @interface Transactional {}",
                        "package org.springframework.transaction.event; public @interface TransactionalEventListener {}")
                .compile("package javax.transaction; public @interface Transactional {}");
        Project project = project().using(frameworks.classes()).compile("""
                @javax.transaction.Transactional public class Service {
                    @org.springframework.transaction.annotation.Transactional void save() {}
                    @org.springframework.transaction.event.TransactionalEventListener void on(String event) {}
                }
                """);

        assertThat(project.weave())
                .map(message -> message.replaceFirst(" txweave: app.Service has .* Import", ""))
                .containsExactlyInAnyOrder(
                        "warning Service.java:1 dev.txweave.Transactional.",
                        "warning Service.java:2 dev.txweave.Transactional.",
                        "warning Service.java:3 dev.txweave.TransactionalEventListener.");
    }

    @Test
    void anotherAspectIsLeftAloneUnlessItIsListedAndThenNeedsAnOrder() throws IOException {
        Project project = project().compile("public class Service { @Transactional void run() {} }", """
                @org.aspectj.lang.annotation.Aspect public class Other {
                    @org.aspectj.lang.annotation.Before("execution(* app.Service.run())") public void first() {}
                }
                """);

        assertThat(weaveAsTheBankSampleDoes(project)).isEmpty();
        assertThat(weaveAsTheBankSampleDoes(project, "app.Other"))
                .singleElement()
                .asString()
                .startsWith("error Service.java:1")
                .contains("no precedence is specified", "app.Other");
    }

    @Test
    void nameRulesMustBeListedAndCanDeclareTheirOwnOrder() throws IOException {
        Project project = project().compile("public class Service { @Transactional void run() {} }", """
                import org.aspectj.lang.annotation.*;
                @Aspect @DeclarePrecedence("dev.txweave.aspects.TransactionAspect, app.Rules")
                public class Rules extends dev.txweave.aspects.NameRulesAspect {
                    @Pointcut("within(app.Service)") public void scope() {}
                    protected dev.txweave.weaving.NameRules rules() { return null; }
                }
                """);

        assertThat(weaveAsTheBankSampleDoes(project))
                .singleElement()
                .asString()
                .startsWith("error Rules.java:")
                .contains("is not among the aspects to weave");
        assertThat(weaveAsTheBankSampleDoes(project, "app.Rules")).isEmpty();
    }

    @Test
    void theAdviceBringsNoLinesIntoAWovenClass() throws IOException {
        Project project = project()
                .compile("public class Service { @Transactional void run() {} }")
                .woven();
        StringWriter listing = new StringWriter();
        PrintWriter out = new PrintWriter(listing);

        ToolProvider.findFirst("javap")
                .orElseThrow()
                .run(out, out, "-p", "-l", project.classes() + "/app/Service.class");

        assertThat(listing.toString()).contains("$advice", " line 1:").doesNotContainPattern(" line (?!1:)");
    }

    private List<String> weaveAsTheBankSampleDoes(Project project, String... moreAspects) throws IOException {
        Path bank = Path.of(System.getProperty("basedir"), "../../samples/bank");
        String lint = Files.readString(bank.resolve("pom.xml")).replaceFirst("(?s).*<Xlint>(.*)</Xlint>.*", "$1");
        String aspects = Files.readString(bank.resolve("src/main/resources/META-INF/aop.xml"));
        for (String name : moreAspects) {
            aspects = aspects.replace("</aspects>", "<aspect name=\"" + name + "\"/></aspects>");
        }
        // The weaver remembers a file by its name.
        Path file = Files.writeString(Files.createTempFile(folder, "aop", ".xml"), aspects);
        return project.weave("-Xlint:" + lint, "-xmlConfigured", file.toString());
    }

    @Test
    void equalsHashCodeAndToStringAreErrors() throws IOException {
        Project project = project().compile("""
                public class Value {
                    @Transactional public boolean equals(Object other) { return false; }
                    @Transactional public int hashCode() { return 0; }
                    @Transactional public String toString() { return ""; }
                }
                """);

        assertThat(project.weave())
                .satisfiesExactlyInAnyOrder(
                        message -> assertThat(message)
                                .startsWith("error Value.java:2 txweave: app.Value.equals cannot be"),
                        message -> assertThat(message)
                                .startsWith("error Value.java:3 txweave: app.Value.hashCode cannot be"),
                        message -> assertThat(message)
                                .startsWith("error Value.java:4 txweave: app.Value.toString cannot be"));
    }

    @Test
    void suspendFunctionIsLeftToItsManager() throws IOException {
        Project project = project().compile("package kotlin.coroutines; public interface Continuation<T> {}", """
                @Transactional public class Service {
                    public Object load(int id, kotlin.coroutines.Continuation<String> rest) { return null; }
                }
                """);

        assertThat(project.weave()).isEmpty();
    }

    @Test
    void nativeMethodIsAnError() throws IOException {
        Project project = project().compile("public class Bridge { @Transactional native void call(); }");

        assertThat(project.weave())
                .singleElement()
                .asString()
                .startsWith("error Bridge.java:")
                .contains("app.Bridge has a native method");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "@Retention(RetentionPolicy.CLASS)", "@Retention(RetentionPolicy.SOURCE)"})
    void composedAnnotationThatIsGoneAtRunTimeIsAnError(String retention) throws IOException {
        Project project = project().compile(retention + " @Transactional public @interface Unit {}");

        assertThat(project.weave())
                .singleElement()
                .asString()
                .startsWith("error Unit.java:")
                .contains("app.Unit", "@Retention(RUNTIME)");
    }

    @Test
    void nameRulesThatAreNoAspectAreAnError() throws IOException {
        Project project = project().compile("""
                public class Rules extends dev.txweave.aspects.NameRulesAspect {
                    protected dev.txweave.weaving.NameRules rules() { return null; }
                }
                """);

        assertThat(project.weave())
                .anySatisfy(message ->
                        assertThat(message).startsWith("error Rules.java:").contains("app.Rules", "@Aspect"));
    }

    @Test
    void nameRulesWithNoScopeAreAnError() throws IOException {
        Project project = project().compile("""
                @org.aspectj.lang.annotation.Aspect public class Rules extends dev.txweave.aspects.NameRulesAspect {
                    protected dev.txweave.weaving.NameRules rules() { return null; }
                }
                """);

        assertThat(project.weave())
                .anySatisfy(message -> assertThat(message).startsWith("error").contains("scope() is abstract"));
    }

    @Test
    void reactiveResultIsAWarning() throws IOException {
        Project project = project().compile("package org.reactivestreams; public interface Publisher<T> {}", """
                public class Service {
                    interface Mono<T> extends org.reactivestreams.Publisher<T> {}
                    @Transactional Mono<String> mono() { return null; }
                    @Transactional java.util.concurrent.Flow.Publisher<String> flow() { return null; }
                    Mono<String> unannotated() { return null; }
                    @Transactional org.reactivestreams.Publisher<String> takenByAReactiveManager() { return null; }
                }
                """);

        assertThat(project.weave())
                .satisfiesExactlyInAnyOrder(
                        message -> assertThat(message)
                                .startsWith("warning Service.java:3 txweave: app.Service.mono returns"),
                        message -> assertThat(message)
                                .startsWith("warning Service.java:4 txweave: app.Service.flow returns"));
    }

    @Test
    void useOfALibrarysAnnotationThatIsGoneAtRunTimeIsAnError() throws IOException {
        Project library = new Project(folder.resolve("library")).compile("@Transactional public @interface Unit {}");
        Project project = project()
                .using(library.classes())
                .compile("public class OnMethod { @Unit void run() {} }", "@Unit public class OnType {}");

        assertThat(project.weave())
                .hasSize(2)
                .allMatch(message -> message.matches("error On(Method|Type).java:.*@Retention\\(RUNTIME\\)."));
    }
}
