package dev.txweave.benchmarks;

import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import javax.tools.ToolProvider;

/** Weaving time, first calls and later calls for a generated application with many annotated methods. */
final class ManyMethods {
    private static final int METHODS_PER_CLASS = 20;

    private ManyMethods() {}

    static void report(int methods) throws IOException, InterruptedException, ReflectiveOperationException {
        Path folder = Files.createTempDirectory("txweave-methods");
        try {
            String classPath = Startup.txweaveClassPath();
            compile(folder, methods, classPath);
            long start = System.nanoTime();
            weave(folder, classPath);
            System.out.printf("methods   %,6d: weaving %.1f s, ", methods, (System.nanoTime() - start) / 1e9);
            call(folder.resolve("woven"), methods);
        } finally {
            delete(folder);
        }
    }

    static void delete(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(file);
            }
        }
    }

    /** Returns the names of the files. */
    static List<String> writeSources(Path folder, int annotatedMethods) throws IOException {
        StringBuilder methods = new StringBuilder();
        StringBuilder calls = new StringBuilder();
        for (int i = 0; i < METHODS_PER_CLASS; i++) {
            methods.append(
                    "@dev.txweave.Transactional void m%d() { dev.txweave.Transactions.isActive(); }\n".formatted(i));
            calls.append("m%d();".formatted(i));
        }
        List<String> files = new ArrayList<>();
        for (int i = 0; i < annotatedMethods / METHODS_PER_CLASS; i++) {
            String source = "public class S%d implements Runnable {\n%s public void run() { %s } }";
            files.add(Files.writeString(folder.resolve("S" + i + ".java"), source.formatted(i, methods, calls))
                    .toString());
        }
        return files;
    }

    private static void compile(Path folder, int methods, String classPath) throws IOException {
        List<String> arguments =
                new ArrayList<>(List.of("-proc:none", "--release", "17", "-cp", classPath, "-d", folder + "/compiled"));
        arguments.addAll(writeSources(folder, methods));
        if (ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments.toArray(String[]::new)) != 0) {
            throw new IllegalStateException("The generated classes did not compile");
        }
    }

    static void weave(Path folder, String classPath) throws IOException, InterruptedException {
        String aspects = Arrays.stream(classPath.split(File.pathSeparator))
                .filter(entry -> entry.contains("tx-aspects"))
                .findFirst()
                .orElseThrow();
        Jvm.run(
                "-cp",
                System.getProperty("java.class.path"),
                "org.aspectj.tools.ajc.Main",
                "-17",
                "-cp",
                classPath,
                "-aspectpath",
                aspects,
                "-inpath",
                folder + "/compiled",
                "-d",
                folder + "/woven");
    }

    private static void call(Path woven, int methods) throws IOException, ReflectiveOperationException {
        Contender registered = new Txweave(IdleDatabase.pool());
        try (registered;
                URLClassLoader loader =
                        new URLClassLoader(new URL[] {woven.toUri().toURL()})) {
            List<Runnable> services = new ArrayList<>();
            for (int i = 0; i < methods / METHODS_PER_CLASS; i++) {
                services.add(
                        (Runnable) loader.loadClass("S" + i).getConstructor().newInstance());
            }
            double first = nanosToCall(services) / methods;
            double fastest = first;
            for (int round = 0; round < 500; round++) {
                fastest = Math.min(fastest, nanosToCall(services) / methods);
            }
            System.out.printf("first call %.0f us, later calls %.0f ns%n", first / 1e3, fastest);
        }
    }

    private static double nanosToCall(List<Runnable> services) {
        long start = System.nanoTime();
        services.forEach(Runnable::run);
        return (double) (System.nanoTime() - start);
    }
}
