package dev.txweave.internal.observing;

import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionListener;
import dev.txweave.TransactionReport;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Those who watch one manager's physical transactions: its listeners, and Flight Recorder while it records. */
public final class Observers {
    private static final boolean HAS_FLIGHT_RECORDER =
            ModuleLayer.boot().findModule("jdk.jfr").isPresent();

    /** For a manager with no listeners. */
    public static final Observers FLIGHT_RECORDER_ALONE = new Observers(List.of(), null);

    private final List<TransactionListener> listeners;
    private final @Nullable Function<Observation, TransactionReport> reportOf;

    private Observers(
            List<TransactionListener> listeners, @Nullable Function<Observation, TransactionReport> reportOf) {
        this.listeners = listeners;
        this.reportOf = reportOf;
    }

    /** For a manager with listeners, which see each observation through the report that the function makes of it. */
    public static Observers of(List<TransactionListener> listeners, Function<Observation, TransactionReport> reportOf) {
        return new Observers(List.copyOf(listeners), reportOf);
    }

    /** Tells them that a transaction has begun. Returns null, at no cost, if nobody is watching. */
    public @Nullable Observation begin(TransactionDefinition definition, int attempt) {
        boolean recording = HAS_FLIGHT_RECORDER && FlightRecording.isOn();
        if (reportOf == null && !recording) {
            return null;
        }
        Observation observation = new Observation(definition, attempt, listeners);
        observation.begin(reportOf == null ? null : reportOf.apply(observation), recording);
        return observation;
    }
}
