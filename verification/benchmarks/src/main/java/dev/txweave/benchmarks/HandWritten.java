package dev.txweave.benchmarks;

import java.sql.Connection;
import java.sql.SQLException;
import javax.sql.DataSource;

/** Plain JDBC. The pool restores auto-commit. */
final class HandWritten implements Contender {
    private final DataSource pool;

    HandWritten(DataSource pool) {
        this.pool = pool;
    }

    @Override
    public long transact(Work work) throws SQLException {
        try (Connection connection = pool.getConnection()) {
            connection.setAutoCommit(false);
            try {
                long result = work.on(connection);
                connection.commit();
                return result;
            } catch (SQLException | RuntimeException failure) {
                connection.rollback();
                throw failure;
            }
        }
    }

    @Override
    public long join(int calls) {
        throw new UnsupportedOperationException("Hand-written JDBC has no joined calls");
    }
}
