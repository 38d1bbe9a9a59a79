/** The {@code @Transactional} annotation, the programmatic API and the propagation engine behind both. */
@SuppressWarnings("module") // The modules that it names are built later.
module dev.txweave {
    requires java.sql;
    requires org.slf4j;
    requires static jdk.jfr;
    requires static org.jspecify;

    exports dev.txweave;
    exports dev.txweave.spi;
    exports dev.txweave.weaving;
    exports dev.txweave.internal.callbacks to
            dev.txweave.r2dbc;
    exports dev.txweave.internal.hosting to
            dev.txweave.aspects,
            dev.txweave.jdbi,
            dev.txweave.mybatis,
            dev.txweave.r2dbc,
            dev.txweave.spring;
    exports dev.txweave.internal.observing to
            dev.txweave.r2dbc;
    exports dev.txweave.internal.rules to
            dev.txweave.r2dbc,
            dev.txweave.spring;
}
