package dev.txweave.jpa;

import dev.txweave.jpa.internal.Proxies;
import dev.txweave.jpa.internal.Proxies.Call;
import dev.txweave.jpa.internal.SessionConnection;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The connection of a session outside a transaction. It borrows one at the first SQL, and refuses updates: a stateless
 * session takes a given connection as proof of a transaction.
 */
final class ReadingConnection implements AutoCloseable {
    private static final Set<String> UPDATES = Set.of("executeUpdate", "executeLargeUpdate", "addBatch");

    private final SessionConnection.Source source;
    private final Set<Statement> open = Collections.newSetFromMap(new IdentityHashMap<>());
    private @Nullable Connection handle;
    private boolean holdsOnlyForStatements;

    ReadingConnection(SessionConnection.Source source) {
        this.source = source;
    }

    Connection proxy() {
        return Proxies.create(Connection.class, "the connection of a txweave read", (proxy, call) -> handle(call));
    }

    /** For a session that nobody may ever close. */
    void holdOnlyForStatements() {
        holdsOnlyForStatements = true;
    }

    private @Nullable Object handle(Call call) throws Throwable {
        // Hibernate asks whenever a session opens.
        if (call.name().equals("getAutoCommit")) {
            return true;
        }
        if (call.name().equals("setAutoCommit")) {
            throw Sessions.needsTransaction("Hibernate's own Transaction");
        }
        if (handle == null) {
            handle = source.getConnection();
        }
        try {
            Object result = call.on(handle);
            return result instanceof Statement statement ? track(statement, call.method.getReturnType()) : result;
        } finally {
            releaseIfIdle();
        }
    }

    private Object track(Statement statement, Class<?> type) {
        open.add(statement);
        return Proxies.create(type, "a statement of a txweave read", (proxy, call) -> {
            if (UPDATES.contains(call.name())) {
                throw Sessions.needsTransaction("An update");
            }
            try {
                return call.on(statement);
            } finally {
                if (call.name().equals("close") && open.remove(statement)) {
                    releaseIfIdle();
                }
            }
        });
    }

    private void releaseIfIdle() throws SQLException {
        if (holdsOnlyForStatements && open.isEmpty()) {
            close();
        }
    }

    @Override
    public void close() throws SQLException {
        Connection closing = handle;
        handle = null;
        if (closing != null) {
            closing.close();
        }
    }
}
