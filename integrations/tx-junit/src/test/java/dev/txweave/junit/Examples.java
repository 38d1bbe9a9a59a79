package dev.txweave.junit;

import static org.junit.platform.engine.discovery.DiscoverySelectors.selectClass;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.platform.engine.DiscoverySelector;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.testkit.engine.EngineTestKit;
import org.junit.platform.testkit.engine.Events;

/** Runs example test classes in a JUnit of their own, so that a test can look at what they leave behind. */
record Examples(long passed, List<Throwable> failures) {

    static Examples run(Class<?>... classes) {
        return run(Map.of(), classes);
    }

    static Examples runInParallel(Class<?>... classes) {
        return run(
                Map.of(
                        "junit.jupiter.execution.parallel.enabled", "true",
                        "junit.jupiter.execution.parallel.mode.default", "concurrent",
                        "junit.jupiter.execution.parallel.config.strategy", "fixed",
                        "junit.jupiter.execution.parallel.config.fixed.parallelism", "4"),
                classes);
    }

    static Examples run(Map<String, String> settings, Class<?>... classes) {
        Events events = EngineTestKit.engine("junit-jupiter")
                .configurationParameters(settings)
                .selectors(Arrays.stream(classes).map(type -> selectClass(type)).toArray(DiscoverySelector[]::new))
                .execute()
                .allEvents();
        return new Examples(
                events.succeeded()
                        .filter(event -> event.getTestDescriptor().isTest())
                        .count(),
                events.failed()
                        .map(event -> event.getRequiredPayload(TestExecutionResult.class)
                                .getThrowable()
                                .orElseThrow())
                        .toList());
    }

    static Examples allPassed(long count) {
        return new Examples(count, List.of());
    }
}
