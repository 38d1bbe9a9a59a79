package dev.txweave.jpa;

import dev.txweave.jpa.Proxies.Call;
import java.sql.Connection;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/**
 * The connection that a session is given. It takes a guarded one at the first SQL. Until {@link #endWith} is called,
 * a commit or rollback reaches that guard too, which refuses it.
 */
final class SessionConnection implements AutoCloseable {
    private final Source source;
    private @Nullable Connection handle;
    private @Nullable Commit ending;

    /** What Hibernate's commit stands for. */
    interface Commit {
        void run() throws SQLException;
    }

    interface Source {
        Connection getConnection() throws SQLException;
    }

    SessionConnection(Source source) {
        this.source = source;
    }

    Connection proxy() {
        return Proxies.create(Connection.class, "the connection of a txweave session", (proxy, call) -> handle(call));
    }

    /** From now on, Hibernate's commit runs the given action, and its rollback does nothing. */
    void endWith(Commit commit) {
        ending = commit;
    }

    private @Nullable Object handle(Call call) throws Throwable {
        String name = call.name();
        // Hibernate makes these two calls whenever a session opens and begins. They need no connection.
        if (name.equals("getAutoCommit")) {
            return false;
        }
        if (name.equals("setAutoCommit") && call.arguments[0].equals(false)) {
            return null;
        }
        if (ending != null && name.equals("commit")) {
            ending.run();
            return null;
        }
        if (ending != null && name.equals("rollback") && call.arguments.length == 0) {
            return null;
        }
        // Code that is lent the connection may close it, and Hibernate goes on using it.
        if (handle == null || handle.isClosed()) {
            handle = source.getConnection();
        }
        return call.on(handle);
    }

    @Override
    public void close() throws SQLException {
        if (handle != null) {
            handle.close();
        }
    }
}
