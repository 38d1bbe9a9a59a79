package dev.txweave.internal.observing;

import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionOutcome;
import jdk.jfr.Category;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.FlightRecorder;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.StackTrace;

/** The JFR event of a transaction. This class is loaded only on a run-time that has the {@code jdk.jfr} module. */
final class FlightRecording {

    private FlightRecording() {}

    /** Loading an event class is slow, so that waits until something has started the recorder. */
    static boolean isOn() {
        return FlightRecorder.isInitialized() && TransactionEvent.isWanted();
    }

    static TransactionEvent begin() {
        TransactionEvent event = new TransactionEvent();
        event.begin();
        return event;
    }

    @Name("dev.txweave.Transaction")
    @Label("Transaction")
    @Description("One physical transaction, from its beginning to the release of its connection")
    @Category("txweave")
    @StackTrace(false)
    static final class TransactionEvent extends Event {
        @Label("Name")
        String name = "";

        @Label("Labels")
        String labels = "";

        @Label("Outcome")
        String outcome = "";

        @Label("Attempt")
        int attempt;

        @Label("Read-only")
        boolean readOnly;

        static boolean isWanted() {
            return new TransactionEvent().isEnabled();
        }

        void record(TransactionDefinition definition, int number, TransactionOutcome result) {
            end();
            if (shouldCommit()) {
                name = definition.name();
                labels = String.join(",", definition.labels());
                outcome = result.name();
                attempt = number;
                readOnly = definition.isReadOnly();
                commit();
            }
        }
    }
}
