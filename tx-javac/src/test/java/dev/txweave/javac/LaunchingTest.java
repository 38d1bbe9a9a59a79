package dev.txweave.javac;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import javax.annotation.processing.ProcessingEnvironment;
import javax.annotation.processing.Processor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The ways in which javac comes to run tx-javac, or does not. */
class LaunchingTest {
    private static final String TX_JAVAC =
            Path.of("target/classes").toAbsolutePath() + File.pathSeparator + Project.entries("aspectjweaver");

    @TempDir
    Path folder;

    @Test
    void theCommandWeavesWithTheTwoJarsOnItsProcessorPath() throws Exception {
        assertThat(javac()).isEqualTo("exit 0\n");
        assertThat(new Project(folder).rowsLeft()).isZero();
    }

    @Test
    void aCompilationWithoutProcessingFailsUnlessThatIsMeant() throws Exception {
        assertThat(javac("-proc:none")).startsWith("exit 1").contains("nothing would be woven", "-proc:full");
        assertThat(new Project(folder).classFile("Service")).doesNotExist();

        assertThat(javac("-proc:none", "-Xplugin:txweave off")).isEqualTo("exit 0\n");
    }

    @Test
    void anEnvironmentBehindProxiesIsUnwrapped() throws Exception {
        Project project = new Project(folder).with(processorIn(javac -> proxyOf(proxyOf(javac))));

        assertThat(project.compile(WeavingTest.ANNOTATED).rowsLeft()).isZero();
    }

    @Test
    void anEnvironmentThatIsNotJavacsGetsAWarning() throws Exception {
        Project project = new Project(folder).with(processorIn(javac -> {
            List<ProcessingEnvironment> hidden = List.of(javac);
            return proxy(ProcessingEnvironment.class, (proxy, method, args) -> method.invoke(hidden.get(0), args));
        }));

        assertThat(project.messagesFor(WeavingTest.ANNOTATED))
                .singleElement()
                .asString()
                .startsWith("warning txweave: this compiler is not javac");
    }

    @Test
    void eachOfSeveralNamedModulesIsWoven() throws Exception {
        write("api/module-info.java", "module api { requires transitive dev.txweave; exports api; }");
        write("api/api/Api.java", "package api; public interface Api { @dev.txweave.Transactional void run(); }");
        write("app/module-info.java", "module app { requires api; requires dev.txweave.aspects; }");
        write("app/app/Service.java", "package app; class Service implements api.Api { public void run() {} }");

        assertThat(Project.launch(
                        "javac",
                        "-processorpath",
                        TX_JAVAC,
                        "--module-path",
                        Project.entries("tx-core", "tx-aspects", "aspectjrt", "slf4j-api"),
                        "--module-source-path",
                        folder.resolve("src").toString(),
                        "--module",
                        "api,app",
                        "-d",
                        folder.resolve("out").toString()))
                .isEqualTo("exit 0\n");
        assertThat(Stamp.isWoven(Files.readAllBytes(folder.resolve("out/app/app/Service.class"))))
                .isTrue();
    }

    private void write(String file, String text) throws Exception {
        Path path = folder.resolve("src").resolve(file);
        Files.createDirectories(path.getParent());
        Files.writeString(path, text);
    }

    private String javac(String... options) throws Exception {
        Project project = new Project(folder);
        List<String> arguments = new ArrayList<>(List.of(options));
        arguments.addAll(List.of(
                "-processorpath",
                TX_JAVAC,
                "-cp",
                Project.entries("tx-core", "tx-aspects", "aspectjrt", "test-classes"),
                "-d",
                project.classes().toString(),
                project.write(WeavingTest.ANNOTATED).toString()));
        return Project.launch("javac", arguments.toArray(String[]::new));
    }

    private static Processor processorIn(UnaryOperator<ProcessingEnvironment> wrapper) {
        Processor processor = new WeavingProcessor();
        return proxy(
                Processor.class,
                (proxy, method, args) -> method.getName().equals("init")
                        ? method.invoke(processor, wrapper.apply((ProcessingEnvironment) args[0]))
                        : method.invoke(processor, args));
    }

    private static ProcessingEnvironment proxyOf(ProcessingEnvironment inner) {
        return proxy(ProcessingEnvironment.class, (proxy, method, args) -> method.invoke(inner, args));
    }

    private static <T> T proxy(Class<T> type, InvocationHandler handler) {
        return type.cast(Proxy.newProxyInstance(LaunchingTest.class.getClassLoader(), new Class<?>[] {type}, handler));
    }
}
