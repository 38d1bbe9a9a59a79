package dev.txweave.jdbc.internal;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Wrapper;

/** The way past a pool's connection. Pools skip calls, filter SQL and mistake an abort for the end of a loan. */
public final class Pools {
    static final String HIKARI = "com.zaxxer.hikari.";

    private static final DriverMethod[] TO_BE_PASSED = {
        new DriverMethod("com.alibaba.druid.pool.DruidPooledConnection"),
        new DriverMethod("com.mchange.v2.c3p0.C3P0ProxyConnection")
    };

    private Pools() {}

    /**
     * What the pool holds, or the connection itself if it shows nothing. Never keep the result: a pool can take its
     * connection back at any time.
     */
    @SuppressWarnings("ReferenceEquality")
    public static Connection beneath(Connection connection) {
        Connection inner = unwrap(connection, Connection.class);
        if (inner == connection) {
            // A wrapper that follows JDBC gives itself, and has to be asked for the pool's type.
            for (DriverMethod pool : TO_BE_PASSED) {
                if (pool.call(connection) instanceof Connection pooled) {
                    return unwrap(pooled, Connection.class);
                }
            }
        }
        return inner;
    }

    /** The first column of the first row, or nothing. It closes the statement. */
    public static String answerTo(Statement own, String query) throws SQLException {
        try (Statement statement = own) {
            // Whatever the default fetch size: at the end of a stream, MySQL's driver forgets the server's status.
            statement.setFetchSize(0);
            try (ResultSet row = statement.executeQuery(query)) {
                return row.next() ? String.valueOf(row.getString(1)) : "";
            }
        }
    }

    static <T extends Wrapper> T unwrap(T wrapper, Class<T> type) {
        try {
            T inner = wrapper.unwrap(type);
            return inner == null ? wrapper : inner;
        } catch (SQLException | RuntimeException hidden) {
            return wrapper;
        }
    }

    /** Druid skips a call that it believes to be needless. HikariCP is known to pass each one on. */
    @SuppressWarnings("ReferenceEquality")
    static boolean maySkipCalls(Connection connection) {
        return !isHikari(connection) && beneath(connection) != connection;
    }

    static boolean isHikari(Connection connection) {
        return connection.getClass().getName().startsWith(HIKARI);
    }
}
