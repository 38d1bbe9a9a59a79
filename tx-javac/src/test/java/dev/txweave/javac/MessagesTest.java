package dev.txweave.javac;

import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.weaving.TransactionalMethod;
import java.lang.reflect.Method;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the build refuses or warns of, and where. */
class MessagesTest extends InProject {
    private static final String[] FOREIGN = {
        "package org.springframework.transaction.annotation; public @interface Transactional {}",
        "package org.springframework.transaction.event; public @interface TransactionalEventListener {}",
        "package org.springframework.data.repository; public interface Repository {}"
    };
    private static final String MISTAKEN = """
            @javax.transaction.Transactional public interface Mistaken {
                @org.springframework.transaction.annotation.Transactional void save();
                @org.springframework.transaction.event.TransactionalEventListener default void on(String event) {}
                @SuppressWarnings("txweave") @org.springframework.transaction.annotation.Transactional void meant();
            }
            """;

    @Test
    void theBuildRefusesExactlyTheAttributesThatTheCallWouldAndInItsWords() throws Exception {
        List<String> annotations = new ArrayList<>(List.of(
                "@jakarta.transaction.Transactional(rollbackOn = String.class)",
                "@jakarta.transaction.Transactional(dontRollbackOn = {Error.class, int.class})",
                "@jakarta.transaction.Transactional(rollbackOn = Throwable.class)"));
        Stream.of(
                        "value = 'a', transactionManager = 'b'",
                        "value = 'a', transactionManager = 'a'",
                        "' '",
                        "transactionManager = ' '",
                        "timeout = -2",
                        "timeout = -1, timeoutString = '5'",
                        "timeout = 0",
                        "timeout = 5, timeoutString = '5'",
                        "retries = -1",
                        "retries = 3, label = ''",
                        "rollbackForClassName = ''",
                        "rollbackForClassName = 'a.B$C'",
                        "noRollbackForClassName = {'A', 'B*'}")
                .forEach(attributes -> annotations.add("@Transactional(" + attributes.replace('\'', '"') + ")"));
        Stream.of("-1", " 5 ", "-2", "pt1s", "-PT1S", "5s", "1.5", " ", "P", "${}", "${ :5}", "${unset:5}", "${a")
                .forEach(text -> annotations.add("@Transactional(timeoutString = \"" + text + "\")"));
        StringBuilder source = new StringBuilder("public class Service {\n");
        annotations.forEach(
                annotation -> source.append(annotation + " void m" + annotations.indexOf(annotation) + "() {}\n"));
        source.append("}");

        List<String> expected = new ArrayList<>();
        Project unchecked = new Project(folder.resolve("unchecked")).with("-proc:none");
        try (URLClassLoader loader = unchecked.compile(source.toString()).load()) {
            for (int i = 0; i < annotations.size(); i++) {
                Method method = loader.loadClass("app.Service").getDeclaredMethod("m" + i);
                try {
                    TransactionalMethod.byAnnotation(method);
                } catch (IllegalTransactionStateException refusal) {
                    expected.add("error Service.java:%d txweave: app.Service.m%d has an invalid @Transactional: %s"
                            .formatted(
                                    i + 2,
                                    i,
                                    refusal.getCause().getMessage().replaceFirst(", which yields \"\",", "")));
                }
            }
        }

        assertThat(project.messagesFor(source.toString())).hasSize(19).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            @Transactional public String toString() { return ""; }                     | app.Service.toString cannot be
            @Transactional native void call();                                         | has a native method
            @Transactional static class Generic<T> { native void call(); }             | has a native method
            @Transactional @interface Gone {}                                          | @Retention(RUNTIME)
            @Composed Service() {}                                                     | A constructor cannot be
            @Composed int field;                                                       | A field cannot be
            @interface Tag { @Transactional int value(); }                             | element cannot be
            Object local = new Object() { @Transactional(retries = -1) void run() {} }; | retries is -1
            Api lambda = () -> {};                                                     | with a lambda
            Api reference = System::gc;                                                | with a lambda
            static class Heir extends Base implements Api {}                           | inherited from app.Base
            @Five void deep() {}                                                       | more than four levels
            """)
    void aPlacementThatCannotWorkIsAnErrorAtItsLineInEveryBuild(String member, String message) throws Exception {
        project.compile("""
                interface Api { @Transactional void run(); }
                class Base { public void run() {} }
                @Retention(RetentionPolicy.RUNTIME) @Transactional @interface Composed {}
                @Retention(RetentionPolicy.RUNTIME) @Composed @interface Two {}
                @Retention(RetentionPolicy.RUNTIME) @Two @interface Three {}
                @Retention(RetentionPolicy.RUNTIME) @Three @interface Four {}
                @Retention(RetentionPolicy.RUNTIME) @Four @interface Five {}
                """);

        assertThat(project.messagesFor("class Fine {}", "public class Service {\n\n" + member + "\n}"))
                .singleElement()
                .asString()
                .startsWith("error Service.java:3 txweave: ")
                .contains(message);
        assertThat(project.classFile("Service")).doesNotExist();
        assertThat(project.classFile("Fine")).doesNotExist();
    }

    @Test
    void whatCanWorkIsLetThrough() throws Exception {
        project.compile("""
                public class Service {
                    interface Mapper { @Transactional void insert(); }
                    interface Proxied { @Transactional void run(); }
                    Proxied proxied = dev.txweave.weaving.Weaving.proxy(Proxied.class, () -> {});
                    @Transactional(timeoutString = "${set.at.run.time}") void later() {}
                    @Transactional static class Bridge { private native void call(); }
                    static class Base { @Transactional public void insert() {} }
                    static class Heir extends Base implements Mapper {}
                    @Retention(RetentionPolicy.RUNTIME) @Transactional @interface Composed {}
                    record Value(@Composed int id) {}
                }
                class Stubs { @SuppressWarnings("txweave") Service.Mapper stub = () -> {}; }
                """);
    }

    @Test
    void nameRulesThatAreNoAspectAreAnError() throws Exception {
        assertThat(project.messagesFor("""
                        public class Rules extends dev.txweave.aspects.NameRulesAspect {
                            protected dev.txweave.weaving.NameRules rules() { return null; }
                        }
                        """))
                .anyMatch(message -> message.startsWith("error Rules.java:1 ") && message.contains("Give it @Aspect"));
    }

    @Test
    void anErrorInAClassThatJavacHasNotJustCompiledNamesItsLine() throws Exception {
        new Project(folder.resolve("project")).with("-proc:none").compile("""
                public class Earlier {
                    @Transactional public int hashCode() { return 0; }
                }
                """);

        assertThat(project.messagesFor("class Other {}"))
                .singleElement()
                .asString()
                .startsWith("error txweave: app/Earlier.java:2: app.Earlier.hashCode cannot be");
        assertThat(project.classFile("Other")).doesNotExist();
    }

    @Test
    void anAnnotationInASpringDataRepositoryIsAnError() throws Exception {
        assertThat(project.using(frameworks()).messagesFor("""
                        interface Orders extends org.springframework.data.repository.Repository {
                            @Transactional void deleteAll();
                            @Transactional default void replace() {}
                            @jakarta.transaction.Transactional void honouredBySpring();
                        }
                        """))
                .singleElement()
                .asString()
                .startsWith("error Orders.java:2 txweave: app.Orders.deleteAll is @Transactional, but Spring Data");
    }

    @Test
    void springsAndJavaxsAnnotationsAreWarnedOf() throws Exception {
        assertThat(project.using(frameworks()).messagesFor(MISTAKEN))
                .map(message -> message.replaceFirst(" has @.*Import (\\S+)\\. .*", " $1"))
                .containsExactly(
                        "warning Mistaken.java:1 txweave: app.Mistaken dev.txweave.Transactional",
                        "warning Mistaken.java:2 txweave: app.Mistaken.save dev.txweave.Transactional",
                        "warning Mistaken.java:3 txweave: app.Mistaken.on dev.txweave.TransactionalEventListener");
    }

    @Test
    void underWerrorTheWarningFailsTheBuildUnlessItIsTurnedOff() throws Exception {
        project.using(frameworks()).with("-Werror");

        assertThat(project.messagesFor(MISTAKEN)).anyMatch(message -> message.contains("-Werror"));
        assertThat(project.classFile("Mistaken")).doesNotExist();
        assertThat(project.with("-Atxweave.foreignAnnotations=ignore").messagesFor(MISTAKEN))
                .isEmpty();
    }

    @Test
    void aReactiveResultIsAWarningWhateverItsName() throws Exception {
        assertThat(project.messagesFor("""
                        public class Service {
                            interface Events extends java.util.concurrent.Flow.Publisher<String> {}
                            @Transactional Events events() { return null; }
                        }
                        """))
                .singleElement()
                .asString()
                .startsWith("warning Service.java:3 txweave: app.Service.events returns a reactive stream");
    }

    @Test
    void onlyAMethodWithABodyNeedsTheAspects() throws Exception {
        project.onClassPath(Project.entries("tx-core"));

        project.compile("package app; interface Api { @dev.txweave.Transactional void run(); }");
        assertThat(project.messagesFor("package app; class Service implements Api { public void run() {} }"))
                .singleElement()
                .asString()
                .startsWith("error Service.java:1 txweave: app.Service.run cannot be woven without tx-aspects");
    }

    @ParameterizedTest
    @CsvSource({
        "-Atxweave.aspects=app.Missing, which is no aspect",
        "-Atxweave.aspects=app.Other, which is no aspect",
        "-Atxweave.foreignAnnotations=off, Give warn or ignore",
        "-Atxweave.foreignAnnotations, Give warn or ignore"
    })
    void aBadOptionIsAnError(String option, String message) throws Exception {
        assertThat(project.with(option).messagesFor("class Other {}"))
                .singleElement()
                .asString()
                .startsWith("error")
                .contains(message);
    }

    private Project frameworks() throws Exception {
        return new Project(folder.resolve("frameworks"))
                .compile(FOREIGN)
                .compile("package javax.transaction; public @interface Transactional {}");
    }
}
