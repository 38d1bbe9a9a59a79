package dev.txweave.micrometer;

import dev.txweave.TransactionListener;
import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionReport;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Runs an observation from a transaction's beginning to its end, and keeps it current on the transaction's thread. */
final class ObservingListener implements TransactionListener {
    private final ObservationRegistry registry;
    private final Map<TransactionReport, Running> running = new ConcurrentHashMap<>();

    private record Running(Observation observation, Observation.Scope scope) {}

    ObservingListener(ObservationRegistry registry) {
        this.registry = registry;
    }

    @Override
    public void onBegin(TransactionReport report) {
        if (registry.isNoop()) {
            return;
        }
        Observation observation = Observation.createNotStarted("txweave.transaction", registry)
                .contextualName("transaction " + report.name())
                .lowCardinalityKeyValue("method", report.name())
                .lowCardinalityKeyValue("read.only", String.valueOf(report.isReadOnly()))
                .highCardinalityKeyValue("attempt", String.valueOf(report.attempt()));
        if (!report.labels().isEmpty()) {
            observation.highCardinalityKeyValue("labels", String.join(",", report.labels()));
        }
        observation.start();
        // A reactive transaction shares its threads with others, and can end on any of them.
        running.put(
                report,
                new Running(observation, report.isReactive() ? Observation.Scope.NOOP : observation.openScope()));
    }

    @Override
    public void onEnd(TransactionReport report, TransactionOutcome outcome) {
        Running ended = running.remove(report);
        if (ended == null) {
            return;
        }
        Observation observation = ended.observation;
        Observation.Scope scope = ended.scope;
        // A handler that throws must not leave this observation as the parent of the thread's later work.
        try (scope) {
            observation.lowCardinalityKeyValue("outcome", tag(outcome));
            report.failure().ifPresent(observation::error);
        } finally {
            observation.stop();
        }
    }

    private static String tag(TransactionOutcome outcome) {
        return switch (outcome) {
            case COMMITTED -> "committed";
            case ROLLED_BACK -> "rolled_back";
            case UNKNOWN -> "unknown";
        };
    }
}
