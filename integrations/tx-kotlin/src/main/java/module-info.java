/** Transactions for Kotlin's suspend functions and flows. */
@SuppressWarnings("requires-automatic") // kotlin-metadata-jvm has no descriptor
module dev.txweave.kotlin {
    requires transitive dev.txweave.r2dbc;
    requires transitive kotlin.stdlib;
    requires transitive kotlinx.coroutines.core;
    requires transitive kotlinx.coroutines.reactive;
    requires transitive kotlinx.coroutines.reactor;
    requires kotlin.metadata.jvm;
    requires org.slf4j;

    exports dev.txweave.kotlin;
    exports dev.txweave.kotlin.internal to
            dev.txweave;
}
