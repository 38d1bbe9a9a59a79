package dev.txweave.jta;

import dev.txweave.jdbc.JdbcBackend;
import dev.txweave.jdbc.internal.ForwardingDataSource;
import dev.txweave.spi.BackendTransaction;
import jakarta.transaction.SystemException;
import java.sql.Connection;
import java.sql.SQLException;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** Guards an XA pool. It follows the coordinator and not the scopes, since a container's code may use it too. */
final class JtaDataSource extends ForwardingDataSource {
    private final JtaBackend backend;
    private final JdbcBackend enlisted;
    private final DataSource guarded;

    JtaDataSource(JtaBackend backend, DataSource pool) {
        super(pool);
        if (pool instanceof JtaDataSource) {
            throw new IllegalArgumentException(
                    "dataSource() was given a data source that it had made. Give it the XA pool itself.");
        }
        this.backend = backend;
        guarded = new JdbcBackend(pool, null, true).dataSource(this::currentBranch);
        enlisted = new JdbcBackend(new EnlistedPool(backend, pool), null, true);
    }

    @Override
    public Connection getConnection() throws SQLException {
        try {
            JtaTransaction transaction = backend.current();
            if (transaction != null) {
                transaction.branches.context().checkDeadline();
                if (!transaction.tryWatch()) {
                    throw new SQLException(
                            "The container's transaction is marked rollback-only, so it takes no more work. Use"
                                    + " REQUIRES_NEW for work that must outlive it.",
                            "25000");
                }
            }
        } catch (SystemException failure) {
            throw new SQLException(JtaBackend.CANNOT_TELL, failure);
        }
        return guarded.getConnection();
    }

    @Override
    public Connection getConnection(String username, String password) throws SQLException {
        return guarded.getConnection(username, password);
    }

    private @Nullable BackendTransaction currentBranch() {
        try {
            JtaTransaction transaction = backend.current();
            if (transaction == null) {
                return null;
            }
            return transaction.branches.on(enlisted);
        } catch (SystemException failure) {
            throw new IllegalStateException(JtaBackend.CANNOT_TELL, failure);
        }
    }
}
