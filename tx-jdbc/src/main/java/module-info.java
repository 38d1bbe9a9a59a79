/** Transactions over a JDBC {@code DataSource}. */
module dev.txweave.jdbc {
    requires transitive dev.txweave;
    requires transitive java.sql;
    requires org.slf4j;
    requires static org.jspecify;

    exports dev.txweave.jdbc;
}
