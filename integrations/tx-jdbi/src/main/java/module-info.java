/** Makes Jdbi's handles and transaction blocks follow the current transaction. */
@SuppressWarnings({"requires-automatic", "requires-transitive-automatic"})
module dev.txweave.jdbi {
    requires transitive dev.txweave;
    requires transitive java.sql;
    requires transitive org.jdbi.v3.core;
    requires static org.jspecify;

    exports dev.txweave.jdbi;
}
