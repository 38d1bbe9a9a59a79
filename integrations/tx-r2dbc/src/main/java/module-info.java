/** Reactive transactions over an R2DBC {@code ConnectionFactory}. */
@SuppressWarnings({"requires-automatic", "requires-transitive-automatic"})
module dev.txweave.r2dbc {
    requires transitive dev.txweave;
    requires transitive org.reactivestreams;
    requires transitive r2dbc.spi;
    requires transitive reactor.core;
    requires dev.txweave.jdbc;
    requires org.slf4j;
    requires static org.jspecify;

    exports dev.txweave.r2dbc;
}
