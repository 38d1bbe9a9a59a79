package dev.txweave.jdbc.internal;

import java.sql.Connection;
import java.sql.SQLException;
import javax.sql.DataSource;

/** Takes a connection out of use. JDBC has no call for that, so every known means is tried, each despite the others. */
final class Discarding {
    private static final DriverMethod CLOSE_H2 = new DriverMethod("org.h2.jdbc.JdbcConnection", "close");
    private static final DriverMethod CLOSE_SQLITE = new DriverMethod("org.sqlite.SQLiteConnection", "close");
    private static final DriverMethod CLOSE_MARIADB = new DriverMethod("org.mariadb.jdbc.Connection", "close");
    private static final DriverMethod HIKARI_POOL =
            new DriverMethod(Pools.HIKARI + "HikariDataSource", "getHikariPoolMXBean");

    private interface Step {
        void run() throws Exception;
    }

    private Discarding() {}

    /** The pool must not get a live connection back: its reset, or the next borrower, would commit the work. */
    static void discard(DataSource pool, Connection connection) {
        attempt(() -> evictFromAgroal(connection));
        Step[] steps = {
            // A driver that has closed itself cannot be unwrapped, so the abort would reach c3p0. This tells it first.
            connection::getAutoCommit,
            // These two ignore abort, at which a pool may take the connection back. Their own class gets past wrappers.
            () -> CLOSE_H2.call(connection),
            () -> CLOSE_SQLITE.call(connection),
            // Before close, because some drivers commit on close, and none does on abort. Past the pool, because
            // c3p0 never refills the place of a connection that it has aborted.
            () -> Pools.beneath(connection).abort(Runnable::run),
            // With a failover URL this one reconnects after an abort, with the settings that it had.
            () -> CLOSE_MARIADB.call(connection),
            // A pool that watches for fatal errors sees one now.
            () -> connection.prepareStatement("SELECT 1").execute(),
            () -> evictFromHikari(pool, connection),
            () -> Pools.beneath(connection).close()
        };
        for (Step step : steps) {
            // A pool that has taken the connection back may have lent it out again.
            if (isOpen(connection)) {
                attempt(step);
            }
        }
        close(connection);
    }

    static void close(Connection connection) {
        attempt(connection::close);
    }

    /** Agroal keeps a dead connection for good, and resets one that has survived an abort, which commits. */
    private static void evictFromAgroal(Connection connection) throws ReflectiveOperationException, SQLException {
        if (connection.getClass().getName().startsWith("io.agroal.")) {
            Object handler = connection.getClass().getMethod("getHandler").invoke(connection);
            handler.getClass().getMethod("setFlushOnly").invoke(handler);
            try (Connection physical = connection.unwrap(Connection.class)) {
                physical.abort(Runnable::run);
            }
        }
    }

    /** HikariCP hands out a recently used connection untested, and does not know H2's and SQLite's fatal errors. */
    private static void evictFromHikari(DataSource pool, Connection connection) throws ReflectiveOperationException {
        Object hikariPool = HIKARI_POOL.call(pool);
        if (hikariPool == null) {
            return;
        }
        if (Pools.isHikari(connection)) {
            hikariPool.getClass().getMethod("evictConnection", Connection.class).invoke(hikariPool, connection);
        } else {
            // It does not know its own connection inside a wrapper, so each one is replaced when it is next idle.
            hikariPool.getClass().getMethod("softEvictConnections").invoke(hikariPool);
        }
    }

    static boolean isOpen(Connection connection) {
        try {
            return !connection.isClosed();
        } catch (SQLException | RuntimeException cannotTell) {
            return true;
        }
    }

    private static void attempt(Step step) {
        try {
            step.run();
        } catch (Exception | LinkageError expected) {
            Log.LOG.trace("A step in discarding a connection failed", expected);
        }
    }
}
