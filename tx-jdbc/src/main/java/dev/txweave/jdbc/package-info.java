/** Transactions over a JDBC {@code DataSource}. Start at {@link dev.txweave.jdbc.JdbcTransactionManager}. */
@NullMarked
package dev.txweave.jdbc;

import org.jspecify.annotations.NullMarked;
