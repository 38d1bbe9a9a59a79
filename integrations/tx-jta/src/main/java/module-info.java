/** Transactions over a JTA {@code TransactionManager}. */
module dev.txweave.jta {
    requires transitive dev.txweave;
    requires transitive jakarta.transaction;
    requires transitive java.sql;
    requires dev.txweave.jdbc;
    requires org.slf4j;
    requires static org.jspecify;

    exports dev.txweave.jta;
}
