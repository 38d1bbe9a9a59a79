package dev.txweave.javac;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.source.util.JavacTask;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.annotation.processing.Processor;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/** A user's project in a temporary folder. Its class path is the test's, which has tx-javac. */
final class Project {
    static final String CLASS_PATH = System.getProperty("java.class.path");

    private static final Pattern FIRST_TYPE = Pattern.compile("(?:class|interface|enum|record) (\\w+)");

    /** On one line, so that the lines of a source are those of its text block. */
    private static final String PREAMBLE = "package app; import dev.txweave.*; import java.lang.annotation.*;"
            + " import org.aspectj.lang.annotation.*; import static dev.txweave.javac.Rows.*; ";

    private final Path folder;
    private final List<String> options = new ArrayList<>();
    private final List<Processor> processors = new ArrayList<>();
    private String classPath = CLASS_PATH;
    private Driver driver = JavacTask::call;
    private UnaryOperator<JavaFileManager> fileManager = UnaryOperator.identity();

    /** Runs a task as a build tool would, and says whether it passed. */
    interface Driver {
        boolean run(JavacTask task) throws IOException;
    }

    Project(Path folder) {
        this.folder = folder;
    }

    /** The entries of the test's class path that have one of these in their names. */
    static String entries(String... names) {
        return Stream.of(CLASS_PATH.split(File.pathSeparator))
                .filter(entry -> Stream.of(names).anyMatch(entry::contains))
                .collect(Collectors.joining(File.pathSeparator));
    }

    /** Runs a tool of the JDK, and returns its exit code and what it printed. */
    static String launch(String tool, String... arguments) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(arguments));
        command.add(0, Path.of(System.getProperty("java.home"), "bin", tool).toString());
        command.add(1, (tool.equals("java") ? "" : "-J") + "-XX:TieredStopAtLevel=1");
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        return "exit " + process.waitFor() + "\n" + output;
    }

    Path classes() {
        return folder.resolve("classes");
    }

    Path classFile(String name) {
        return classes().resolve("app/" + name + ".class");
    }

    Project with(String... more) {
        options.addAll(List.of(more));
        return this;
    }

    Project with(Processor processor) {
        processors.add(processor);
        return this;
    }

    Project runBy(Driver other) {
        driver = other;
        return this;
    }

    Project through(UnaryOperator<JavaFileManager> wrapper) {
        fileManager = wrapper;
        return this;
    }

    Project using(Project library) {
        return onClassPath(library.classes() + File.pathSeparator + classPath);
    }

    Project onClassPath(String entries) {
        classPath = entries;
        return this;
    }

    /** The source is in the package {@code app} unless it says otherwise. */
    Path write(String source) throws IOException {
        Files.createDirectories(classes());
        String name =
                FIRST_TYPE.matcher(source).results().findFirst().orElseThrow().group(1);
        return Files.writeString(
                folder.resolve(name + ".java"), source.startsWith("package") ? source : PREAMBLE + source);
    }

    /** Returns each warning and error as "kind file:line message". */
    List<String> messagesFor(String... sources) throws IOException {
        List<Path> files = new ArrayList<>();
        for (String source : sources) {
            files.add(write(source));
        }
        List<String> arguments = new ArrayList<>(List.of(
                "-processorpath",
                CLASS_PATH,
                "-d",
                classes().toString(),
                "-cp",
                classes() + File.pathSeparator + classPath));
        arguments.addAll(options);
        JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
        DiagnosticCollector<JavaFileObject> messages = new DiagnosticCollector<>();
        try (StandardJavaFileManager manager = javac.getStandardFileManager(null, null, null)) {
            JavacTask task = (JavacTask) javac.getTask(
                    null,
                    fileManager.apply(manager),
                    messages,
                    arguments,
                    null,
                    manager.getJavaFileObjectsFromPaths(files));
            if (!processors.isEmpty()) {
                task.setProcessors(processors);
            }
            boolean passed = driver.run(task);
            List<String> described =
                    messages.getDiagnostics().stream().map(Project::describe).toList();
            assertThat(passed).as("%s", described).isEqualTo(described.stream().noneMatch(m -> m.startsWith("error")));
            return described;
        }
    }

    Project compile(String... sources) throws IOException {
        assertThat(messagesFor(sources)).isEmpty();
        return this;
    }

    private static String describe(Diagnostic<? extends JavaFileObject> message) {
        String place = message.getSource() == null
                ? ""
                : Path.of(message.getSource().toUri()).getFileName() + ":" + message.getLineNumber() + " ";
        return message.getKind().name().toLowerCase(Locale.ROOT) + " " + place + message.getMessage(Locale.ROOT);
    }

    URLClassLoader load(Project... libraries) throws IOException {
        List<URL> urls = new ArrayList<>(List.of(classes().toUri().toURL()));
        for (Project library : libraries) {
            urls.add(library.classes().toUri().toURL());
        }
        return new URLClassLoader(urls.toArray(URL[]::new), Project.class.getClassLoader());
    }

    static Runnable service(ClassLoader loader) throws ReflectiveOperationException {
        return (Runnable) loader.loadClass("app.Service").getConstructor().newInstance();
    }

    /** Runs {@code app.Service}. No row is left if it had a transaction. */
    int rowsLeft(Project... libraries) throws Exception {
        try (URLClassLoader loader = load(libraries)) {
            return Rows.leftBy(service(loader));
        }
    }
}
