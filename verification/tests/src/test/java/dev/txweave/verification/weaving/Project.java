package dev.txweave.verification.weaving;

import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.Transactional;
import dev.txweave.aspects.TransactionAspect;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.apiguardian.api.API;
import org.aspectj.bridge.IMessage;
import org.aspectj.bridge.ISourceLocation;
import org.aspectj.bridge.MessageHandler;
import org.aspectj.lang.annotation.Aspect;
import org.aspectj.tools.ajc.Main;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.slf4j.Logger;

/** A user's project in a temporary folder, compiled by javac and then woven or not, as the test wants. */
final class Project {
    private static final Pattern FIRST_TYPE = Pattern.compile("(?:class|interface|enum|record) (\\w+)");
    private static final Pattern PACKAGE = Pattern.compile("^package ([\\w.]+);");

    /** On one line, so that the lines of a source are those of its text block. */
    private static final String PREAMBLE = "package app; import dev.txweave.*; import java.lang.annotation.*;"
            + " import static dev.txweave.verification.weaving.Database.*; ";

    private final Path folder;
    private final List<Path> libraries = new ArrayList<>();

    Project(Path folder) {
        this.folder = folder;
    }

    Path classes() {
        return folder.resolve("classes");
    }

    Project using(Path library) {
        libraries.add(library);
        return this;
    }

    /** Each source is in the package {@code app} unless it says otherwise. */
    Project compile(String... sources) throws IOException {
        Files.createDirectories(classes());
        List<String> arguments = new ArrayList<>(List.of(
                "--release",
                "17",
                "-g",
                "-proc:none",
                "-Xlint:classfile",
                "-Werror",
                "-d",
                classes().toString(),
                "-cp",
                classPath()));
        for (String source : sources) {
            String name = FIRST_TYPE
                    .matcher(source)
                    .results()
                    .findFirst()
                    .orElseThrow()
                    .group(1);
            String text = PACKAGE.matcher(source).find() ? source : PREAMBLE + source;
            arguments.add(
                    Files.writeString(folder.resolve(name + ".java"), text).toString());
        }
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments.toArray(String[]::new)))
                .as("javac's exit code")
                .isZero();
        return this;
    }

    /** Weaves in place under default lint, and returns each warning and error as "kind file:line message". */
    List<String> weave(String... options) {
        return runWeaver(Stream.concat(
                Stream.of("-aspectpath", locationOf(TransactionAspect.class).toString()), Stream.of(options)));
    }

    List<String> weaveWithoutTxweave() {
        return runWeaver(Stream.of());
    }

    Project woven(String... options) {
        assertThat(weave(options)).isEmpty();
        return this;
    }

    private List<String> runWeaver(Stream<String> options) {
        Stream<String> paths = Stream.of(
                "-17", "-inpath", classes().toString(), "-d", classes().toString(), "-classpath", classPath());
        MessageHandler messages = new MessageHandler();
        new Main().run(Stream.concat(paths, options).toArray(String[]::new), messages);
        return Stream.of(messages.getMessages(IMessage.WARNING, true))
                .map(Project::describe)
                .toList();
    }

    private static String describe(IMessage message) {
        ISourceLocation place = message.getSourceLocation();
        String where = place == null ? "" : place.getSourceFile().getName() + ":" + place.getLine();
        return message.getKind() + " " + where + " " + message.getMessage();
    }

    /** A jar with no entries for its folders, the harder kind to scan. */
    Path jar() throws IOException {
        Path jar = folder.resolve("project.jar");
        try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar));
                Stream<Path> files = Files.walk(classes())) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                out.putNextEntry(
                        new JarEntry(classes().relativize(file).toString().replace(File.separatorChar, '/')));
                Files.copy(file, out);
            }
        }
        return jar;
    }

    URLClassLoader load() throws IOException {
        return loaderOf(
                Stream.concat(Stream.of(classes()), libraries.stream()).toList(), Project.class.getClassLoader());
    }

    static URLClassLoader loaderOf(List<Path> entries, ClassLoader parent) throws IOException {
        List<URL> urls = new ArrayList<>();
        for (Path entry : entries) {
            urls.add(entry.toUri().toURL());
        }
        return new URLClassLoader(urls.toArray(URL[]::new), parent);
    }

    static Runnable instance(ClassLoader loader, String className) throws ReflectiveOperationException {
        return (Runnable) loader.loadClass(className).getConstructor().newInstance();
    }

    /** What a user has: neither Jakarta nor JSpecify is there. */
    static List<Path> txweave() {
        return Stream.of(
                        Transactional.class,
                        TransactionAspect.class,
                        JdbcTransactionManager.class,
                        Logger.class,
                        Aspect.class)
                .map(Project::locationOf)
                .toList();
    }

    private String classPath() {
        return Stream.of(
                        txweave(),
                        libraries,
                        List.of(
                                locationOf(Database.class),
                                locationOf(BeforeEachCallback.class),
                                locationOf(API.class)))
                .flatMap(List::stream)
                .map(Path::toString)
                .collect(Collectors.joining(File.pathSeparator));
    }

    static Path locationOf(Class<?> type) {
        try {
            return Path.of(
                    type.getProtectionDomain().getCodeSource().getLocation().toURI());
        } catch (URISyntaxException malformed) {
            throw new IllegalStateException(malformed);
        }
    }
}
