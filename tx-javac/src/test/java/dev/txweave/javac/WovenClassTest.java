package dev.txweave.javac;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ObjectStreamClass;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jacoco.core.analysis.Analyzer;
import org.jacoco.core.analysis.CoverageBuilder;
import org.jacoco.core.analysis.IClassCoverage;
import org.jacoco.core.data.ExecutionDataStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A woven class looks to other tools as it did unwoven. */
class WovenClassTest {
    private static final String SERVICE = """
            public class Service
                    implements Runnable {
                public Service() {}
                @Transactional public void run() {
                    writeAndFail();
                }
                interface Api {
                    @Transactional default int twice(int n) {
                        return 2 * n;
                    }
                }
            }
            """;

    @TempDir
    Path folder;

    @Test
    void serialVersionsAreThoseOfTheUnwovenClasses() throws Exception {
        String source = """
                public class Stored implements java.io.Serializable {
                    int kept; private transient int dropped; static final String NAME = "a:b";
                    @Transactional public synchronized void save(String... names) {}
                    @Transactional protected static class Generic<T> extends Stored implements Comparable<Stored> {
                        static final Object INITIALIZED = new Object();
                        public int compareTo(Stored other) { return 0; }
                    }
                    private class Declared extends Stored {
                        private static final long serialVersionUID = 7;
                        @Transactional void run() {}
                    }
                    record Value(int id) implements java.io.Serializable { @Transactional void run() {} }
                    enum Kind { ONE { @Transactional void run() {} }; @Transactional void run() {} }
                }
                """;
        Project woven = new Project(folder.resolve("woven")).compile(source);
        Project unwoven =
                new Project(folder.resolve("unwoven")).with("-proc:none").compile(source);

        try (URLClassLoader after = woven.load();
                URLClassLoader before = unwoven.load()) {
            for (String nested : List.of("", "$Generic", "$Declared", "$Value", "$Kind", "$Kind$1")) {
                Class<?> type = after.loadClass("app.Stored" + nested);
                assertThat(type.getDeclaredMethods()).anyMatch(method -> WovenClass.isPart(method.getName()));
                assertThat(ObjectStreamClass.lookup(type).getSerialVersionUID())
                        .as(type.getName())
                        .isEqualTo(ObjectStreamClass.lookup(before.loadClass(type.getName()))
                                .getSerialVersionUID());
            }
        }
    }

    @Test
    void theOnlyLineInAStackTraceIsTheBodys() throws Exception {
        List<StackTraceElement> frames = new ArrayList<>();
        try (URLClassLoader loader = new Project(folder).compile(SERVICE).load()) {
            Runnable service = Project.service(loader);
            Rows.leftBy(() -> {
                try {
                    service.run();
                } catch (RuntimeException failure) {
                    frames.addAll(List.of(failure.getStackTrace()));
                    throw failure;
                }
            });
        }

        assertThat(frames)
                .filteredOn(frame -> frame.getClassName().equals("app.Service") && frame.getLineNumber() >= 0)
                .map(StackTraceElement::getLineNumber)
                .containsExactly(5);
    }

    @Test
    void jacocoCountsTheLinesThatItCountsUnwoven() throws Exception {
        Project woven = new Project(folder.resolve("woven")).compile(SERVICE);
        Project unwoven =
                new Project(folder.resolve("unwoven")).with("-proc:none").compile(SERVICE);

        assertThat(linesOf(woven, "Service")).contains(5).isEqualTo(linesOf(unwoven, "Service"));
        assertThat(linesOf(woven, "Service$Api")).containsExactly(9);
    }

    private static List<Integer> linesOf(Project project, String name) throws Exception {
        CoverageBuilder report = new CoverageBuilder();
        new Analyzer(new ExecutionDataStore(), report).analyzeClass(Files.readAllBytes(project.classFile(name)), name);
        IClassCoverage coverage = report.getClasses().iterator().next();
        return IntStream.rangeClosed(1, 200)
                .filter(line -> coverage.getLine(line).getInstructionCounter().getTotalCount() > 0)
                .boxed()
                .toList();
    }
}
