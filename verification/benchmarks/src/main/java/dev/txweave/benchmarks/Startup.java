package dev.txweave.benchmarks;

import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

/** From the start of a JVM to its first commit, each contender with only its own jars on the class path. */
final class Startup {
    private static final Map<String, String> JARS = Map.of(
            Contender.HAND_WRITTEN, "h2",
            Contender.TXWEAVE, "h2|tx-|aspectjrt|slf4j",
            Contender.SPRING_ASPECTS, "h2|spring-|aspectjweaver|commons-logging|micrometer");

    private static final String POOL_JARS = "|HikariCP|slf4j";

    private Startup() {}

    /** HikariCP starts SLF4J for every contender. With no pool, txweave alone pays for that. */
    static void report(int rounds) throws IOException, InterruptedException {
        report(rounds, FirstCommit.POOLED, POOL_JARS);
        report(rounds, FirstCommit.UNPOOLED, "");
    }

    private static void report(int rounds, String pool, String poolJars) throws IOException, InterruptedException {
        Map<String, List<Double>> millis = new LinkedHashMap<>();
        for (int round = 0; round < rounds; round++) {
            for (String name : List.of(Contender.HAND_WRITTEN, Contender.TXWEAVE, Contender.SPRING_ASPECTS)) {
                String classPath = classPathWith(JARS.get(name) + poolJars);
                long start = System.nanoTime();
                String committedAt = Jvm.run("-cp", classPath, FirstCommit.class.getName(), name, pool);
                millis.computeIfAbsent(name, key -> new ArrayList<>())
                        .add((Long.parseLong(committedAt.strip()) - start) / 1e6);
            }
        }
        List<Double> medians = millis.values().stream().map(Median::of).toList();
        double ours = medians.get(1) - medians.get(0);
        double springs = medians.get(2) - medians.get(0);
        System.out.printf(
                "start-up  %s: hand-written %.0f ms, txweave +%.0f ms, spring-aspects +%.0f ms, ratio %.2f%n",
                pool, medians.get(0), ours, springs, ours / springs);
    }

    static String txweaveClassPath() {
        return classPathWith(Objects.requireNonNull(JARS.get(Contender.TXWEAVE)));
    }

    static String pooledClassPathOf(String contender) {
        return classPathWith(JARS.get(contender) + POOL_JARS);
    }

    private static String classPathWith(String jars) {
        String wanted = ".*[/\\\\](benchmarks[/\\\\]target[/\\\\]classes|(" + jars + ")[^/\\\\]*"
                + "([/\\\\]target[/\\\\]classes)?)";
        return Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(entry -> entry.matches(wanted))
                .collect(Collectors.joining(File.pathSeparator));
    }
}
