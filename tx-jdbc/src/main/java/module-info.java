/** Transactions over a JDBC {@code DataSource}. */
@SuppressWarnings("module") // The modules that it names are built later.
module dev.txweave.jdbc {
    requires transitive dev.txweave;
    requires transitive java.sql;
    requires org.slf4j;
    requires static org.jspecify;

    exports dev.txweave.jdbc;
    exports dev.txweave.jdbc.internal to
            dev.txweave.jta,
            dev.txweave.r2dbc,
            dev.txweave.spring;
    exports dev.txweave.jdbc.internal.sql to
            dev.txweave.r2dbc;
}
