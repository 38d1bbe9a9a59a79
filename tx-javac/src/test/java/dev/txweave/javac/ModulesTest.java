package dev.txweave.javac;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Named modules, one or several to a compilation. Their classes are then run from the class path. */
class ModulesTest {
    private static final String SERVICE = """
            package app;
            public class Service implements Runnable, api.Api {
                public void run() { dev.txweave.javac.Rows.writeAndFail(); }
            }
            """;

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"api,app", "app,api"})
    void anAnnotatedMarkerReachesAnotherModuleInEitherOrder(String modules) throws Exception {
        write("api/module-info.java", "module api { requires transitive dev.txweave.aspects; exports api; }");
        write("api/api/Api.java", "package api; @dev.txweave.Transactional public interface Api {}");
        write("app/module-info.java", "module app { requires api; }");
        write("app/app/Service.java", SERVICE);

        assertThat(compile(modules, "--add-reads", "app=ALL-UNNAMED")).isEqualTo("exit 0\n");

        URL[] classes = {out("app").toUri().toURL(), out("api").toUri().toURL()};
        try (URLClassLoader loader = new URLClassLoader(classes, getClass().getClassLoader())) {
            assertThat(Rows.leftBy(Project.service(loader))).isZero();
        }
    }

    @Test
    void aProxyInALaterModuleSettlesItsLambda() throws Exception {
        write("api/module-info.java", "module api { requires transitive dev.txweave; exports api; }");
        write("api/api/Api.java", "package api; public interface Api { @dev.txweave.Transactional void run(); }");
        write("app/module-info.java", "module app { requires api; }");
        write("app/app/Wiring.java", """
                package app;
                class Wiring { api.Api wrapped = dev.txweave.weaving.Weaving.proxy(api.Api.class, () -> {}); }
                """);

        assertThat(compile("api,app")).isEqualTo("exit 0\n");
    }

    @Test
    void eachModuleThatIsWovenMustRequireTheAspects() throws Exception {
        write("api/module-info.java", "module api { requires dev.txweave.aspects; }");
        write("api/api/First.java", "package api; class First { @dev.txweave.Transactional void run() {} }");
        write("app/module-info.java", "module app { requires dev.txweave; }");
        write("app/app/Second.java", "package app; class Second { @dev.txweave.Transactional void run() {} }");

        assertThat(compile("api,app")).startsWith("exit 1").contains("app.Second.run cannot be woven without");
    }

    @Test
    void kotlinsClassesAreWovenWhenTheDescriptorIsTheOnlyJava() throws Exception {
        Project kotlinc = new Project(folder)
                .with("-proc:none")
                .compile("package kotlin; public @interface Metadata {}", "@kotlin.Metadata " + WeavingTest.ANNOTATED);
        Path descriptor = write("app/module-info.java", "module app { requires dev.txweave.aspects; }");

        assertThat(javac("-g:none", "-d", kotlinc.classes().toString(), descriptor.toString()))
                .isEqualTo("exit 0\n");

        assertThat(kotlinc.rowsLeft()).isZero();
        assertThat(Files.getLastModifiedTime(kotlinc.classes().resolve("module-info.class")))
                .as("what has Maven run javac after the next kotlinc")
                .isLessThan(Files.getLastModifiedTime(descriptor));
    }

    private Path out(String module) {
        return folder.resolve("out").resolve(module);
    }

    private Path write(String file, String text) throws IOException {
        Path path = folder.resolve("src").resolve(file);
        Files.createDirectories(path.getParent());
        return Files.writeString(path, text);
    }

    private String compile(String modules, String... options) {
        String sources = folder.resolve("src").toString();
        List<String> arguments = new ArrayList<>(List.of(options));
        arguments.addAll(List.of("--module-source-path", sources, "--module", modules, "-d", out("").toString()));
        return javac(arguments.toArray(String[]::new));
    }

    private static String javac(String... options) {
        List<String> arguments = new ArrayList<>(List.of(options));
        arguments.addAll(List.of("-processorpath", Project.CLASS_PATH, "-cp", Project.entries("test-classes")));
        arguments.addAll(List.of("-p", Project.entries("tx-core", "tx-aspects", "aspectjrt", "slf4j-api")));
        ByteArrayOutputStream output = new ByteArrayOutputStream();
        int exit = ToolProvider.getSystemJavaCompiler().run(null, output, output, arguments.toArray(String[]::new));
        return "exit " + exit + "\n" + output;
    }
}
