package dev.txweave.verification.mutation;

import static org.junit.platform.engine.TestExecutionResult.Status.FAILED;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.platform.engine.DiscoverySelector;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.Launcher;
import org.junit.platform.launcher.TagFilter;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.pitest.testapi.Description;
import org.pitest.testapi.ExecutedInDiscovery;
import org.pitest.testapi.NullExecutionListener;
import org.pitest.testapi.ResultCollector;
import org.pitest.testapi.TestUnit;
import org.pitest.testapi.TestUnitExecutionListener;
import org.pitest.testapi.TestUnitFinder;

/**
 * The tests of a class that are not tagged "slow". Only running a class reveals its parameterized tests, so PIT's own
 * plugin runs the suite anew in each JVM that it starts. Here the JVM that measures coverage leaves a list for the rest.
 */
final class JupiterTests implements TestUnitFinder {
    private static final Path LISTS = Path.of("test-lists");
    private static final Launcher LAUNCHER = LauncherFactory.create();
    private static final EarlierMutants EARLIER_MUTANTS = EarlierMutants.watch();

    @Override
    public List<TestUnit> findTestUnits(Class<?> type, TestUnitExecutionListener coverage) {
        Path list = LISTS.resolve(type.getName());
        try {
            if (!(coverage instanceof NullExecutionListener)) {
                Files.createDirectories(LISTS);
                Files.write(list, runAll(type, coverage));
            }
            return Files.readAllLines(list).stream()
                    .<TestUnit>map(id -> new Unit(type, id))
                    .toList();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static List<String> runAll(Class<?> type, TestUnitExecutionListener coverage) {
        List<String> ids = new ArrayList<>();
        run(type, DiscoverySelectors.selectClass(type.getName()), new TestExecutionListener() {
            @Override
            public void executionStarted(TestIdentifier test) {
                if (test.isTest()) {
                    ids.add(test.getUniqueId());
                    coverage.executionStarted(new Description(test.getUniqueId(), type));
                }
            }

            @Override
            public void executionFinished(TestIdentifier test, TestExecutionResult result) {
                boolean failed = result.getStatus() == FAILED;
                if (test.isTest() || failed) {
                    coverage.executionFinished(
                            new Description(test.getUniqueId(), type),
                            !failed,
                            result.getThrowable().orElse(null));
                }
            }
        });
        return ids;
    }

    private static void run(Class<?> type, DiscoverySelector selector, TestExecutionListener listener) {
        ClassLoader before = Thread.currentThread().getContextClassLoader();
        Thread.currentThread().setContextClassLoader(FreshClasses.loaderFor(type));
        try {
            LAUNCHER.execute(
                    LauncherDiscoveryRequestBuilder.request()
                            .selectors(selector)
                            .filters(TagFilter.excludeTags("slow"))
                            .configurationParameter("junit.jupiter.execution.parallel.enabled", "false")
                            .build(),
                    listener);
        } finally {
            Thread.currentThread().setContextClassLoader(before);
        }
    }

    private record Unit(Class<?> type, String id) implements TestUnit, ExecutedInDiscovery {
        @Override
        public Description getDescription() {
            return new Description(id, type);
        }

        @Override
        public void execute(ResultCollector results) {
            EARLIER_MUTANTS.undo();
            List<Throwable> failures = new ArrayList<>();
            results.notifyStart(getDescription());
            run(type, DiscoverySelectors.selectUniqueId(id), new TestExecutionListener() {
                @Override
                public void executionFinished(TestIdentifier test, TestExecutionResult result) {
                    if (result.getStatus() == FAILED) {
                        failures.add(result.getThrowable().orElseThrow());
                    }
                }
            });
            if (failures.isEmpty()) {
                results.notifyEnd(getDescription());
            } else {
                results.notifyEnd(getDescription(), failures.get(0));
            }
        }
    }
}
