/** A Micrometer Observation for each transaction: timers and trace spans. */
@SuppressWarnings({"requires-automatic", "requires-transitive-automatic"})
module dev.txweave.micrometer {
    requires transitive dev.txweave;
    requires transitive micrometer.observation;
    requires micrometer.commons;
    requires static org.jspecify;

    exports dev.txweave.micrometer;
}
