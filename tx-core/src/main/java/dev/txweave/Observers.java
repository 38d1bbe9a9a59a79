package dev.txweave;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The listeners that watch one physical transaction, kept from affecting it. */
final class Observers {
    private static final boolean HAS_FLIGHT_RECORDER = hasFlightRecorder();

    private final List<TransactionListener> listeners;
    private final TransactionReport report;

    private Observers(List<TransactionListener> listeners, TransactionReport report) {
        this.listeners = listeners;
        this.report = report;
    }

    /** Returns null, at no cost, if nobody is watching. */
    static @Nullable Observers begin(
            List<TransactionListener> configured, TransactionDefinition definition, int attempt) {
        List<TransactionListener> listeners = configured;
        if (HAS_FLIGHT_RECORDER && FlightRecording.isOn()) {
            listeners = new ArrayList<>(configured);
            listeners.add(FlightRecording.newListener());
        }
        if (listeners.isEmpty()) {
            return null;
        }
        Observers observers = new Observers(listeners, new TransactionReport(definition, attempt));
        for (TransactionListener listener : listeners) {
            try {
                listener.onBegin(observers.report);
            } catch (Throwable failure) {
                Story.ignored("A listener", definition.name(), failure);
            }
        }
        return observers;
    }

    void end(TransactionOutcome outcome, @Nullable Throwable cause) {
        report.end(cause);
        for (int i = listeners.size() - 1; i >= 0; i--) {
            try {
                listeners.get(i).onEnd(report, outcome);
            } catch (Throwable failure) {
                Story.ignored("A listener", report.name(), failure);
            }
        }
    }

    private static boolean hasFlightRecorder() {
        return ModuleLayer.boot().findModule("jdk.jfr").isPresent();
    }
}
