/** The {@code @Transactional} annotation, the programmatic API and the propagation engine behind both. */
@SuppressWarnings("module")
module dev.txweave {
    requires java.sql;
    requires org.slf4j;
    requires static jdk.jfr;
    requires static org.jspecify;

    exports dev.txweave;
    exports dev.txweave.spi;
    exports dev.txweave.weaving;
    exports dev.txweave.internal.hosting to
            dev.txweave.spring;
    exports dev.txweave.internal.rules to
            dev.txweave.spring;
}
