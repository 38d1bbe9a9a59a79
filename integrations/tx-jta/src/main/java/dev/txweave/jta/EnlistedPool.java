package dev.txweave.jta;

import jakarta.transaction.SystemException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.util.Objects;
import java.util.Set;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** An XA pool as the JDBC guards see it: whatever would begin, end or discard is left to the coordinator. */
final class EnlistedPool extends ForwardingDataSource {
    private static final Set<String> NO_READ_ONLY_UNDER_XA = Set.of("MariaDB", "MySQL");

    private final JtaBackend backend;
    private final boolean readOnly;

    EnlistedPool(JtaBackend backend, DataSource pool, boolean readOnly) {
        super(pool);
        this.backend = backend;
        this.readOnly = readOnly;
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
        return proxy(Connection.class, (proxy, method, arguments) -> switch (method.getName()) {
            case "commit", "setAutoCommit", "setReadOnly", "abort" -> null;
            case "rollback" -> arguments == null ? null : call(connection, method, arguments);
            case "unwrap" -> arguments[0] == Connection.class ? proxy : call(connection, method, arguments);
            case "getMetaData" -> readOnly ? forReading(connection.getMetaData()) : connection.getMetaData();
            default -> call(connection, method, arguments);
        });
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

    /**
     * These servers take READ ONLY only before a transaction starts, and the pool has started it. Under another name
     * they are guarded as any unknown database is, by refusing SQL that writes.
     */
    private static DatabaseMetaData forReading(DatabaseMetaData metaData) throws SQLException {
        String product = String.valueOf(metaData.getDatabaseProductName());
        if (!NO_READ_ONLY_UNDER_XA.contains(product)) {
            return metaData;
        }
        return proxy(
                DatabaseMetaData.class,
                (proxy, method, arguments) -> method.getName().equals("getDatabaseProductName")
                        ? product + " XA"
                        : call(metaData, method, arguments));
    }

    private static <T> T proxy(Class<T> type, InvocationHandler handler) {
        return type.cast(Proxy.newProxyInstance(EnlistedPool.class.getClassLoader(), new Class<?>[] {type}, handler));
    }

    private static @Nullable Object call(Object target, Method method, Object @Nullable [] arguments) throws Throwable {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException wrapper) {
            throw wrapper.getTargetException();
        }
    }
}
