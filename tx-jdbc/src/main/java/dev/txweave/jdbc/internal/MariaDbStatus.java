package dev.txweave.jdbc.internal;

import java.sql.Connection;
import org.jspecify.annotations.Nullable;

/** Whether the server's last reply said that a transaction is open, as the driver remembers it. It costs no trip. */
enum MariaDbStatus {
    /** An error carries no status, so this can be stale after one. */
    OPEN,
    /** MySQL's driver also says so after a ping. */
    NONE,
    /** It is another driver, or a wrapper does not give it away. */
    HIDDEN;

    private static final int IN_TRANSACTION = 1;
    private static final int AUTO_COMMIT = 2;
    private static final int MORE_RESULTS = 8;

    private static final DriverMethod MARIADB_FLAGS =
            new DriverMethod("org.mariadb.jdbc.Connection", "getContext", "getServerStatus");
    private static final DriverMethod MYSQL_FLAGS =
            new DriverMethod("com.mysql.cj.jdbc.JdbcConnection", "getSession", "getServerSession", "getStatusFlags");
    private static final DriverMethod[] FLAGS = {
        MARIADB_FLAGS,
        MYSQL_FLAGS,
        new DriverMethod("org.mariadb.jdbc.MariaDbConnection", "getProtocol", "inTransaction")
    };
    private static final DriverMethod SENT_READ_ONLY =
            new DriverMethod("org.mariadb.jdbc.Connection", "getContext", "isServerReadOnly");

    private static final DriverMethod SERVER_SESSION = new DriverMethod("org.mariadb.jdbc.Connection", "getContext");

    /** An object that MariaDB's driver replaces when it reconnects, or null if it is another driver. */
    static @Nullable Object serverSession(Connection connection) {
        return SERVER_SESSION.call(connection);
    }

    static MariaDbStatus of(Connection connection) {
        int flags = flags(connection);
        return flags < 0 ? HIDDEN : (flags & IN_TRANSACTION) != 0 ? OPEN : NONE;
    }

    static boolean showsAutoCommit(Connection connection) {
        int flags = flags(connection);
        return flags >= 0 && (flags & AUTO_COMMIT) != 0;
    }

    static boolean comesFromMySqlsDriver(Connection connection) {
        return MYSQL_FLAGS.call(connection) != null;
    }

    static boolean awaitsMoreResults(Connection connection) {
        return MARIADB_FLAGS.call(connection) instanceof Integer flags && (flags & MORE_RESULTS) != 0;
    }

    /** Whether the driver is known to have made the session read-only. */
    static boolean showsReadOnly(Connection connection) {
        return Boolean.TRUE.equals(SENT_READ_ONLY.call(connection));
    }

    private static int flags(Connection connection) {
        for (DriverMethod driver : FLAGS) {
            Object flags = driver.call(connection);
            if (flags != null) {
                return flags instanceof Integer bits ? bits : Boolean.TRUE.equals(flags) ? IN_TRANSACTION : 0;
            }
        }
        return -1;
    }
}
