package dev.txweave.benchmarks;

import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** From the start of a JVM to its first commit, each contender with only its own jars on the class path. */
final class Startup {
    private static final Map<String, String> JARS = Map.of(
            Contender.HAND_WRITTEN, "h2",
            Contender.TXWEAVE, "h2|tx-|aspectjrt|slf4j",
            Contender.SPRING_ASPECTS, "h2|spring-|aspectjweaver|commons-logging|micrometer");

    private Startup() {}

    static void report(int rounds) throws IOException, InterruptedException {
        Map<String, List<Double>> millis = new LinkedHashMap<>();
        for (int round = 0; round < rounds; round++) {
            for (String name : List.of(Contender.HAND_WRITTEN, Contender.TXWEAVE, Contender.SPRING_ASPECTS)) {
                long start = System.nanoTime();
                String committedAt = Jvm.run("-cp", classPathOf(name), FirstCommit.class.getName(), name);
                millis.computeIfAbsent(name, key -> new ArrayList<>())
                        .add((Long.parseLong(committedAt.strip()) - start) / 1e6);
            }
        }
        millis.forEach((name, times) -> System.out.printf("start-up  %-15s %6.0f ms%n", name, median(times)));
        List<Double> medians = millis.values().stream().map(Startup::median).toList();
        System.out.printf(
                "start-up  txweave adds %.2f of what spring-aspects adds%n",
                (medians.get(1) - medians.get(0)) / (medians.get(2) - medians.get(0)));
    }

    static String classPathOf(String name) {
        String wanted = ".*[/\\\\](benchmarks[/\\\\]target[/\\\\]classes|(" + JARS.get(name) + ")[^/\\\\]*"
                + "([/\\\\]target[/\\\\]classes)?)";
        return Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(entry -> entry.matches(wanted))
                .collect(Collectors.joining(File.pathSeparator));
    }

    private static double median(List<Double> values) {
        return values.stream().sorted().toList().get(values.size() / 2);
    }
}
