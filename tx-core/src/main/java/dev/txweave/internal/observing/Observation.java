package dev.txweave.internal.observing;

import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionListener;
import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionReport;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One physical transaction while it is watched. Nothing that a watcher throws gets out of here. */
public final class Observation {
    private final TransactionDefinition definition;
    private final int attempt;
    private final List<TransactionListener> listeners;
    private final long startNanos = System.nanoTime();
    private @Nullable TransactionReport report;
    private FlightRecording.@Nullable TransactionEvent event;
    private @Nullable Duration duration;
    private @Nullable Throwable failure;

    Observation(TransactionDefinition definition, int attempt, List<TransactionListener> listeners) {
        this.definition = definition;
        this.attempt = attempt;
        this.listeners = listeners;
    }

    void begin(@Nullable TransactionReport report, boolean recording) {
        this.report = report;
        for (int i = 0; report != null && i < listeners.size(); i++) {
            try {
                listeners.get(i).onBegin(report);
            } catch (Throwable thrown) {
                ignore(thrown);
            }
        }
        try {
            event = recording ? FlightRecording.begin() : null;
        } catch (Throwable thrown) {
            ignore(thrown);
        }
    }

    /** Tells the watchers, in reverse. The cause is what kept the transaction from committing, if anything did. */
    public void end(TransactionOutcome outcome, @Nullable Throwable cause) {
        duration = duration();
        failure = outcome == TransactionOutcome.COMMITTED ? null : cause;
        try {
            if (event != null) {
                event.record(definition, attempt, outcome);
            }
        } catch (Throwable thrown) {
            ignore(thrown);
        }
        for (int i = listeners.size() - 1; report != null && i >= 0; i--) {
            try {
                listeners.get(i).onEnd(report, outcome);
            } catch (Throwable thrown) {
                ignore(thrown);
            }
        }
    }

    private void ignore(Throwable thrown) {
        TransactionLog.ignored("A listener", definition.name(), thrown);
    }

    public TransactionDefinition definition() {
        return definition;
    }

    public int attempt() {
        return attempt;
    }

    public Duration duration() {
        return duration != null ? duration : Duration.ofNanos(System.nanoTime() - startNanos);
    }

    public @Nullable Throwable failure() {
        return failure;
    }
}
