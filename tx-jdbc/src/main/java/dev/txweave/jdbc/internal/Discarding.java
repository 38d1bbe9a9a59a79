package dev.txweave.jdbc.internal;

import java.sql.Connection;
import javax.sql.DataSource;

/** Takes a connection out of use. JDBC has no call for that, so every known means is tried, each despite the others. */
final class Discarding {
    private static final String HIKARI = "com.zaxxer.hikari.HikariDataSource";

    private interface Step {
        void run() throws Exception;
    }

    private Discarding() {}

    static void discard(DataSource pool, Connection connection) {
        // First, because some drivers commit on close, and none does on abort.
        attempt(() -> connection.abort(Runnable::run));
        // H2 and SQLite ignore abort. The pool must not get a live connection back: its reset would commit the work.
        attempt(() -> connection.unwrap(Connection.class).close());
        // A pool that watches for fatal errors sees one now.
        attempt(() -> connection.createStatement().close());
        attempt(() -> evictFromHikari(pool, connection));
        attempt(connection::close);
    }

    /** HikariCP hands out a recently used connection untested, and does not know H2's and SQLite's fatal errors. */
    private static void evictFromHikari(DataSource pool, Connection connection) throws Exception {
        Class<?> hikari = Class.forName(HIKARI, false, connection.getClass().getClassLoader());
        Object owner = hikari.isInstance(pool) ? pool : pool.unwrap(hikari);
        hikari.getMethod("evictConnection", Connection.class).invoke(owner, connection);
    }

    private static void attempt(Step step) {
        try {
            step.run();
        } catch (Exception | LinkageError expected) {
            Log.LOG.trace("A step in discarding a connection failed", expected);
        }
    }
}
