package dev.txweave.benchmarks;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs JMH in rounds, one fork of everything in each, so that a machine's slow minutes hit all contenders alike. */
final class Timings {
    private final Map<String, List<RunResult>> results = new TreeMap<>();

    /** Options for the benchmarks that match, without those on servers that are not configured. */
    static ChainedOptionsBuilder options(String pattern) {
        ChainedOptionsBuilder options = new OptionsBuilder()
                .include(pattern)
                .mode(Mode.AverageTime)
                .timeUnit(TimeUnit.NANOSECONDS)
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT);
        String[] servers = Server.configured();
        return servers.length == 0 ? options.exclude("Server") : options.param("server", servers);
    }

    void runRound(ChainedOptionsBuilder options) throws RunnerException {
        for (RunResult result : new Runner(options.build()).run()) {
            results.computeIfAbsent(label(result.getParams()), key -> new ArrayList<>())
                    .add(result);
        }
    }

    List<String> labels() {
        return List.copyOf(results.keySet());
    }

    private static String label(BenchmarkParams params) {
        return params.getBenchmark().substring(Timings.class.getPackageName().length() + 1)
                + params.getParamsKeys().stream()
                        .sorted(Comparator.reverseOrder())
                        .map(key -> " " + params.getParam(key))
                        .collect(Collectors.joining());
    }

    /** Each line has the median of the forks, their range, and the ratio to txweave's median. */
    void print() {
        results.forEach((label, forks) -> {
            double[] times = sortedTimes(forks);
            List<RunResult> ours = results.get(label.replaceAll(" \\S+$", " " + Contender.TXWEAVE));
            Result<?> bytes = forks.get(forks.size() - 1).getSecondaryResults().get("gc.alloc.rate.norm");
            System.out.printf(
                    "%-45s %,13.1f ns (%,.1f to %,.1f) %,9.0f B %s%n",
                    label,
                    Median.of(times),
                    times[0],
                    times[times.length - 1],
                    bytes == null ? Double.NaN : bytes.getScore(),
                    ours == null || !label.contains(" ")
                            ? ""
                            : "%6.2fx".formatted(Median.of(times) / Median.of(sortedTimes(ours))));
        });
    }

    private static double[] sortedTimes(List<RunResult> forks) {
        return forks.stream()
                .mapToDouble(fork -> fork.getPrimaryResult().getStatistics().getPercentile(50))
                .sorted()
                .toArray();
    }
}
