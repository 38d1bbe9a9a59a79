package dev.txweave.benchmarks;

import java.util.List;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.runner.options.TimeValue;

/** Measures and prints. The argument is "all", "duels", "startup", "stack", "methods", "build", "heap", "text", or a pattern of JMH benchmark names. */
public final class Measure {
    private static final int ROUNDS = Integer.getInteger("rounds", 5);

    private Measure() {}

    public static void main(String[] args) throws Exception {
        String what = args[0];
        boolean all = what.equals("all");
        System.out.printf(
                "JDK %s, %d processors%n",
                Runtime.version(), Runtime.getRuntime().availableProcessors());
        if (all || what.equals("duels")) {
            Duels.report(ROUNDS, 3_000);
        }
        if (all || what.equals("stack")) {
            DeepStack.report(11);
        }
        if (all || what.equals("startup")) {
            Startup.report(41);
        }
        if (all || what.equals("methods")) {
            // The first pass only warms up this JVM.
            for (int methods : new int[] {1_000, 1_000, 10_000}) {
                ManyMethods.report(methods);
            }
        }
        if (all || what.equals("build")) {
            BuildTime.report(1_000, ROUNDS);
        }
        if (all || what.equals("heap")) {
            Heap.report(10_000_000, 100_000);
        }
        if (all || what.equals("text")) {
            LongTexts.report(1_000_000);
        }
        if (!List.of("duels", "stack", "startup", "methods", "build", "heap", "text")
                .contains(what)) {
            Timings timings = new Timings();
            for (int round = 0; round < ROUNDS; round++) {
                timings.runRound(Timings.options(all ? ".*" : what)
                        .forks(1)
                        .jvmArgs(Jvm.steadyHeap())
                        .warmupTime(TimeValue.milliseconds(400))
                        .measurementIterations(5)
                        .measurementTime(TimeValue.milliseconds(200))
                        .addProfiler(GCProfiler.class));
            }
            timings.print();
        }
    }
}
