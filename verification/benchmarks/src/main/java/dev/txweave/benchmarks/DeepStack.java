package dev.txweave.benchmarks;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import javax.tools.ToolProvider;

/**
 * A fresh JVM's first thousand transactions beneath 200 frames, each of another class. The weaving guard walks the
 * stack at every one of them.
 */
public final class DeepStack {
    private static final int FRAMES = 200;
    private static final int CALLS = 1_000;

    private DeepStack() {}

    static void report(int rounds) throws IOException, InterruptedException {
        Path folder = Files.createTempDirectory("txweave-stack");
        try {
            compileFrames(folder);
            Map<String, List<Double>> millis = new LinkedHashMap<>();
            for (int round = 0; round < rounds; round++) {
                for (String name : List.of(Contender.HAND_WRITTEN, Contender.TXWEAVE, Contender.SPRING_ASPECTS)) {
                    String classPath = Startup.pooledClassPathOf(name) + File.pathSeparator + folder;
                    millis.computeIfAbsent(name, key -> new ArrayList<>())
                            .add(Double.parseDouble(Jvm.run("-cp", classPath, DeepStack.class.getName(), name)));
                }
            }
            millis.forEach((name, runs) -> System.out.printf(
                    "stack     the first %,d calls beneath %d frames: %-14s %.0f ms%n",
                    CALLS, FRAMES, name, Median.of(runs)));
        } finally {
            ManyMethods.delete(folder);
        }
    }

    private static void compileFrames(Path folder) throws IOException {
        StringBuilder source = new StringBuilder("""
                import java.util.concurrent.Callable;
                public record Stack(Callable<?> work) implements Callable<Object> {
                    public Object call() throws Exception { return new Frame1().pass(work); }
                }
                """);
        for (int frame = 1; frame <= FRAMES; frame++) {
            source.append("class Frame%d { Object pass(Callable<?> work) throws Exception { return %s; } }\n"
                    .formatted(frame, frame < FRAMES ? "new Frame" + (frame + 1) + "().pass(work)" : "work.call()"));
        }
        Path file = Files.writeString(folder.resolve("Stack.java"), source);
        if (ToolProvider.getSystemJavaCompiler().run(null, null, null, "-proc:none", file.toString()) != 0) {
            throw new IllegalStateException("The generated classes did not compile");
        }
    }

    /** Takes the contender's name, and prints the milliseconds. */
    public static void main(String[] args) throws Exception {
        Contender subject = Contender.named(args[0], Pools.h2(1));
        Callable<Double> timed = () -> millisToCall(subject);
        Callable<?> stack = Class.forName("Stack")
                .asSubclass(Callable.class)
                .getConstructor(Callable.class)
                .newInstance(timed);
        System.out.println(stack.call());
    }

    private static double millisToCall(Contender subject) throws SQLException {
        long start = System.nanoTime();
        for (int i = 0; i < CALLS; i++) {
            subject.transact(Work.UPDATE);
        }
        return (System.nanoTime() - start) / 1e6;
    }
}
