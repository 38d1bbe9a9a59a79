/** The {@code @Transactional} annotation, the programmatic API and the propagation engine behind both. */
module dev.txweave {
    requires java.sql;
    requires org.slf4j;
    requires static jdk.jfr;
    requires static org.jspecify;

    exports dev.txweave;
    exports dev.txweave.spi;
    exports dev.txweave.weaving;
}
