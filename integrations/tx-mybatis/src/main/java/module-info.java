/** A shared MyBatis session whose batches and caches follow the current transaction. */
@SuppressWarnings({"requires-automatic", "requires-transitive-automatic"})
module dev.txweave.mybatis {
    requires transitive dev.txweave;
    requires java.sql;
    requires transitive org.mybatis;
    requires static org.jspecify;

    exports dev.txweave.mybatis;
}
