package dev.txweave.benchmarks;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** From sources to woven classes by either route, each tool in a fresh JVM. The fastest of several runs counts. */
final class BuildTime {

    private BuildTime() {}

    record Seconds(double txJavac, double javacThenAjc) {}

    static void report(int methods, int runs) throws IOException, InterruptedException {
        Seconds few = measure(methods, runs);
        Seconds many = measure(10 * methods, runs);
        System.out.printf(
                "build     tx-javac takes %.2f of javac and ajc (at most 1), and %.1f times as long for ten times the"
                        + " methods (at most 12)%n",
                few.txJavac / few.javacThenAjc, many.txJavac / few.txJavac);
    }

    static Seconds measure(int methods, int runs) throws IOException, InterruptedException {
        double together = Double.MAX_VALUE;
        double apart = Double.MAX_VALUE;
        String classPath = Startup.txweaveClassPath();
        for (int run = 0; run < runs; run++) {
            Path folder = Files.createTempDirectory("txweave-build");
            try {
                List<String> sources = ManyMethods.writeSources(folder, methods);
                long start = System.nanoTime();
                javac(sources, "-cp", classPath, "-d", folder + "/together", "-processorpath", processorPath());
                long between = System.nanoTime();
                javac(sources, "-cp", classPath, "-d", folder + "/compiled", "-proc:none");
                ManyMethods.weave(folder, classPath);
                together = Math.min(together, (between - start) / 1e9);
                apart = Math.min(apart, (System.nanoTime() - between) / 1e9);
                checkIsWoven(folder.resolve("together/S0.class"));
                checkIsWoven(folder.resolve("woven/S0.class"));
            } finally {
                ManyMethods.delete(folder);
            }
        }
        System.out.printf("build     %,6d: tx-javac %.1f s, javac and then ajc %.1f s%n", methods, together, apart);
        return new Seconds(together, apart);
    }

    private static void javac(List<String> sources, String... options) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of("com.sun.tools.javac.Main"));
        command.addAll(List.of(options));
        command.addAll(sources);
        Jvm.run(command.toArray(String[]::new));
    }

    /** tx-javac is not on this module's class path, where javac would run it on the benchmarks themselves. */
    private static String processorPath() {
        Path benchmarks = Path.of(entryWith("benchmarks" + File.separator + "target"));
        return benchmarks.resolve("../../../../tx-javac/target/classes").normalize()
                + File.pathSeparator
                + entryWith("aspectjweaver");
    }

    private static String entryWith(String name) {
        return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(entry -> entry.contains(name))
                .findFirst()
                .orElseThrow();
    }

    private static void checkIsWoven(Path classFile) throws IOException {
        if (!Files.readString(classFile, StandardCharsets.ISO_8859_1).contains("$advice")) {
            throw new IllegalStateException(classFile + " was not woven");
        }
    }
}
