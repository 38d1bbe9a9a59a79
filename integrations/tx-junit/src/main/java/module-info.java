/** A JUnit Jupiter extension that runs each test in a transaction and rolls it back. */
module dev.txweave.junit {
    requires transitive dev.txweave;
    requires transitive org.junit.jupiter.api;
    requires org.junit.platform.commons;
    requires static org.jspecify;

    exports dev.txweave.junit;
}
