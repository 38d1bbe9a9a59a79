package dev.txweave.jpa.internal;

import dev.txweave.jpa.internal.Proxies.Call;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/**
 * The connection that a transaction's session is given. It takes a guarded one at the first SQL. Until the transaction
 * ends, a commit or rollback reaches that guard too, which refuses it.
 */
public final class SessionConnection {
    private final Source source;
    private final WriteWatch watch;
    private @Nullable Connection handle;
    private boolean ending;
    private boolean askedToRollBack;
    private @Nullable Commit commit;

    /** What Hibernate's commit stands for. */
    interface Commit {
        void run() throws SQLException;
    }

    public interface Source {
        Connection getConnection() throws SQLException;
    }

    SessionConnection(Source source, WriteWatch watch) {
        this.source = source;
        this.watch = watch;
    }

    Connection proxy() {
        return Proxies.create(Connection.class, "the connection of a txweave session", (proxy, call) -> handle(call));
    }

    /** From now on, a rollback is only noted. */
    void beginEnding() {
        ending = true;
    }

    boolean wasAskedToRollBack() {
        return askedToRollBack;
    }

    /** Has the next commit run the given action. */
    void commitWith(Commit action) {
        commit = action;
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
        if (commit != null && name.equals("commit")) {
            Commit action = commit;
            commit = null;
            action.run();
            return null;
        }
        if (ending && name.equals("rollback") && call.arguments.length == 0) {
            askedToRollBack = true;
            return null;
        }
        // Hibernate asks these of a connection that it lets go of. None is to be borrowed for that.
        boolean hasHandle = handle != null && !handle.isClosed();
        if (!hasHandle && name.equals("close")) {
            return null;
        }
        if (!hasHandle && ending && name.equals("isClosed")) {
            return true;
        }
        // Code that is lent the connection may close it, and Hibernate goes on using it.
        if (handle == null || handle.isClosed()) {
            handle = source.getConnection();
        }
        Object result = call.on(handle);
        return result instanceof PreparedStatement && call.arguments[0] instanceof String sql
                ? watch.watch(result, call.method.getReturnType(), sql)
                : result;
    }
}
