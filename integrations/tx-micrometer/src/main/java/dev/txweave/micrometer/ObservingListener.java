package dev.txweave.micrometer;

import dev.txweave.TransactionListener;
import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionReport;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Keeps an observation current from a transaction's beginning to its end. */
final class ObservingListener implements TransactionListener {
    private final ObservationRegistry registry;
    private final Map<TransactionReport, Observation.Scope> running = new ConcurrentHashMap<>();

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
        running.put(report, observation.start().openScope());
    }

    @Override
    public void onEnd(TransactionReport report, TransactionOutcome outcome) {
        Observation.Scope scope = running.remove(report);
        if (scope == null) {
            return;
        }
        Observation observation = scope.getCurrentObservation();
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
