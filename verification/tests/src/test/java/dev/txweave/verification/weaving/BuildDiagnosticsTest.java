package dev.txweave.verification.weaving;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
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
    void suspendFunctionIsAnError() throws IOException {
        Project project = project().compile("package kotlin.coroutines; public interface Continuation<T> {}", """
                @Transactional public class Service {
                    public Object load(int id, kotlin.coroutines.Continuation<String> rest) { return null; }
                }
                """);

        assertThat(project.weave())
                .singleElement()
                .asString()
                .startsWith("error Service.java:2 txweave: app.Service.load")
                .contains("suspend function");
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
