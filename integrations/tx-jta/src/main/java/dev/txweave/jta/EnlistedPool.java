package dev.txweave.jta;

import dev.txweave.jdbc.internal.EnlistingPool;
import dev.txweave.jdbc.internal.ForwardingDataSource;
import jakarta.transaction.SystemException;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.util.Objects;
import javax.sql.DataSource;

/** An XA pool as the JDBC guards see it: it gives only connections that have joined the coordinator's transaction. */
final class EnlistedPool extends ForwardingDataSource implements EnlistingPool {
    private final JtaBackend backend;

    EnlistedPool(JtaBackend backend, DataSource pool) {
        super(pool);
        this.backend = backend;
    }

    @Override
    public Connection getConnection() throws SQLException {
        Branches branches;
        try {
            branches = Objects.requireNonNull(backend.current()).branches;
        } catch (SystemException failure) {
            throw new SQLException(JtaBackend.CANNOT_TELL, failure);
        }
        Connection connection = pool.getConnection();
        branches.closeAtEnd(connection);
        if (!isEnlisted(connection)) {
            throw new SQLException("the pool gave a connection in auto-commit mode, so it has not joined the JTA"
                    + " transaction. Use an XA pool that is connected to the same coordinator.");
        }
        return connection;
    }

    @Override
    public Connection getConnection(String username, String password) throws SQLException {
        throw new SQLFeatureNotSupportedException("A transaction's connection has the pool's credentials");
    }

    /** Some pools enlist a connection only at its first statement. */
    private static boolean isEnlisted(Connection connection) throws SQLException {
        if (connection.getAutoCommit()) {
            connection.createStatement().close();
        }
        return !connection.getAutoCommit();
    }
}
