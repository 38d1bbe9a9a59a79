package dev.txweave.conformance.rig;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.concurrent.FutureTask;

/** Another user's transaction, which holds the lock on counter 2 and commits nothing. */
public final class Rival implements AutoCloseable {
    private final Rig rig;
    private final Connection connection;
    private long sessionId;
    private FutureTask<Void> waiting;

    /** Make it before the test's transaction: H2 picks the younger one as a deadlock's victim. */
    public Rival(Rig rig) throws SQLException {
        this.rig = rig;
        connection = rig.schema.connect();
        connection.setAutoCommit(false);
        if (rig.database.isPostgres()) {
            // PostgreSQL picks whichever looks first.
            execute("SET LOCAL deadlock_timeout = '400s'");
            try (Statement statement = connection.createStatement();
                    ResultSet row = statement.executeQuery(rig.database.sessionIdQuery())) {
                row.next();
                sessionId = row.getLong(1);
            }
        } else if (rig.database == Database.MARIADB) {
            // InnoDB picks the one that has changed fewer rows.
            execute(
                    "INSERT INTO counter WITH RECURSIVE s(i) AS (SELECT 100 UNION SELECT i + 1 FROM s WHERE i < 150) SELECT i, 0 FROM s");
        }
        execute("UPDATE counter SET n = n + 1 WHERE id = 2");
    }

    /** Makes the current transaction the victim of a real deadlock, and throws the database's error. */
    public void deadlock() throws Exception {
        layTrap();
        rig.increment(2);
    }

    /** After this, the current transaction is a deadlock's victim as soon as it asks for counter 2. */
    public void layTrap() throws Exception {
        rig.increment(1);
        waiting = new FutureTask<>(() -> {
            try {
                execute("UPDATE counter SET n = n + 1 WHERE id = 1");
            } catch (SQLException failure) {
                // H2 can trip over a victim that has already rolled back.
                if (!failure.getMessage().contains("illegally transitioned")) {
                    throw failure;
                }
            }
            connection.rollback();
            return null;
        });
        Thread thread = new Thread(waiting, "rival");
        thread.start();
        while (!isBlocked(thread) && !waiting.isDone()) {
            Thread.sleep(2);
        }
    }

    private boolean isBlocked(Thread thread) throws SQLException {
        if (rig.database.isPostgres()) {
            return !rig.schema
                    .query("SELECT 1 FROM pg_locks WHERE NOT granted AND pid = " + sessionId)
                    .isEmpty();
        }
        // InnoDB picks the same victim whoever waits first.
        return rig.database == Database.MARIADB
                || thread.getState() == Thread.State.WAITING
                || thread.getState() == Thread.State.TIMED_WAITING;
    }

    private void execute(String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }

    @Override
    public void close() throws Exception {
        try (connection) {
            if (waiting != null) {
                waiting.get();
            }
        }
    }
}
