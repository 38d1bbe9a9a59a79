package dev.txweave;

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

    static TransactionListener newListener() {
        return new TransactionEvent();
    }

    @Name("dev.txweave.Transaction")
    @Label("Transaction")
    @Description("One physical transaction, from its beginning to the release of its connection")
    @Category("txweave")
    @StackTrace(false)
    static final class TransactionEvent extends Event implements TransactionListener {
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

        @Override
        public void onBegin(TransactionReport report) {
            begin();
        }

        @Override
        public void onEnd(TransactionReport report, TransactionOutcome result) {
            end();
            if (shouldCommit()) {
                name = report.name();
                labels = String.join(",", report.labels());
                outcome = result.name();
                attempt = report.attempt();
                readOnly = report.isReadOnly();
                commit();
            }
        }
    }
}
