package dev.txweave.verification.javac;

import static org.assertj.core.api.Assertions.assertThat;

import aj.org.objectweb.asm.ClassReader;
import aj.org.objectweb.asm.ClassVisitor;
import aj.org.objectweb.asm.MethodVisitor;
import aj.org.objectweb.asm.Opcodes;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.platform.engine.discovery.ClassNameFilter;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;

/** The weaving tests, whose classes this build has woven with ajc, are woven once more by tx-javac. */
class WovenByJavacTest {
    private static final String PACKAGE = "dev.txweave.verification.weaving";
    private static final Path MODULE = Path.of(System.getProperty("basedir", "."));
    private static final Path WOVEN_BY_AJC = MODULE.resolve("target/test-classes");
    private static final String CLASS_PATH = System.getProperty("java.class.path");

    @TempDir
    static Path folder;

    private static Path classes;

    /** Some of the classes are wrong on purpose. Compiled beforehand, they are woven but their source is not checked. */
    @BeforeAll
    static void weave() throws IOException {
        classes = Files.createDirectory(folder.resolve("classes"));
        List<String> arguments = new ArrayList<>(List.of("-proc:none", "-g"));
        for (String name : List.of(PACKAGE, "com.example")) {
            filesIn(MODULE.resolve("src/test/java").resolve(name.replace('.', '/')))
                    .forEach(source -> arguments.add(source.toString()));
        }
        javac(arguments);
        javac(List.of(
                "-processorpath",
                MODULE.resolve("../../tx-javac/target/classes").toString(),
                "-Atxweave.aspects=com.example.Order,com.example.Timing,com.example.Auditing",
                Files.writeString(folder.resolve("Last.java"), "class Last {}").toString()));
        Files.delete(classes.resolve("Last.class"));
    }

    @Test
    void eachClassHasTheInterfacesMethodsAndCallsThatAjcGivesIt() throws IOException {
        assertThat(filesIn(classes))
                .filteredOn(file -> file.toString().endsWith(".class"))
                .hasSizeGreaterThan(100)
                .allSatisfy(file -> assertThat(outlineOf(file))
                        .as("%s", file)
                        .containsExactlyInAnyOrderElementsOf(
                                outlineOf(WOVEN_BY_AJC.resolve(classes.relativize(file)))));
    }

    @Test
    void theWeavingTestsPass() throws Exception {
        String classPath = classes + File.pathSeparator + CLASS_PATH;
        Path options = Files.writeString(folder.resolve("options"), "-cp \"" + classPath.replace('\\', '/') + '"');
        Process tests = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-Dbasedir=" + MODULE,
                        "@" + options,
                        WovenByJavacTest.class.getName())
                .redirectErrorStream(true)
                .start();

        assertThat(new String(tests.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
                .containsPattern("\\d{3} passed, 0 failed");
    }

    /** Runs them, apart from the two that only run ajc or start programs of their own. */
    public static void main(String[] args) {
        SummaryGeneratingListener results = new SummaryGeneratingListener();
        LauncherFactory.create()
                .execute(
                        LauncherDiscoveryRequestBuilder.request()
                                .selectors(DiscoverySelectors.selectPackage(PACKAGE))
                                .filters(
                                        ClassNameFilter.includeClassNamePatterns(".*Test"),
                                        ClassNameFilter.excludeClassNamePatterns(".*(BuildDiagnostics|Deployment)Test"))
                                .build(),
                        results);
        results.getSummary().printFailuresTo(new PrintWriter(System.out, true, StandardCharsets.UTF_8), 5);
        System.out.println(results.getSummary().getTestsSucceededCount() + " passed, "
                + results.getSummary().getTotalFailureCount() + " failed");
    }

    private static void javac(List<String> arguments) {
        String[] all = Stream.concat(
                        Stream.of("--release", "17", "-d", classes.toString(), "-cp", CLASS_PATH), arguments.stream())
                .toArray(String[]::new);
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, all))
                .as("javac's exit code")
                .isZero();
    }

    private static List<Path> filesIn(Path root) throws IOException {
        try (Stream<Path> files = Files.walk(root)) {
            return files.filter(Files::isRegularFile).toList();
        }
    }

    /** tx-javac adds concatenations to the weaver's initializers, so those are left out. */
    private static List<String> outlineOf(Path classFile) throws IOException {
        ClassReader reader = new ClassReader(Files.readAllBytes(classFile));
        List<String> outline = new ArrayList<>(List.of(reader.getInterfaces()));
        // Whether a subclass repeats this marker of its parent varies between two runs of ajc itself.
        outline.remove("dev/txweave/aspects/TransactionalType");
        reader.accept(
                new ClassVisitor(Opcodes.ASM9) {
                    @Override
                    public MethodVisitor visitMethod(
                            int access, String method, String descriptor, String signature, String[] exceptions) {
                        outline.add(method + descriptor);
                        return new MethodVisitor(Opcodes.ASM9) {
                            @Override
                            public void visitMethodInsn(int code, String owner, String name, String type, boolean api) {
                                if (!name.equals("concat")) {
                                    outline.add(method + " calls " + owner + "." + name + type);
                                }
                            }
                        };
                    }
                },
                0);
        return outline;
    }
}
