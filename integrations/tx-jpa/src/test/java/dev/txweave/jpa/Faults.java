package dev.txweave.jpa;

import dev.txweave.jpa.internal.Proxies;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.concurrent.atomic.AtomicInteger;
import javax.sql.DataSource;

/** Wraps a real pool to count its borrowers, and a real driver to make one commit fail. */
final class Faults {
    final AtomicInteger borrowed = new AtomicInteger();
    private SQLException commitFailure;
    private boolean commitsFirst;

    void refuseNextCommit() {
        commitFailure = new SQLException("a deferred constraint is violated", "23000");
        commitsFirst = false;
    }

    void loseReplyToNextCommit() {
        commitFailure = new SQLException("the link is down", "08006");
        commitsFirst = true;
    }

    void reset() {
        commitFailure = null;
        borrowed.set(0);
    }

    DataSource counting(DataSource pool) {
        return Proxies.create(DataSource.class, "a counted pool", (proxy, call) -> {
            if (call.name().equals("getConnection")) {
                borrowed.incrementAndGet();
            }
            return call.on(pool);
        });
    }

    DataSource connectingTo(String url) {
        return Proxies.create(DataSource.class, "a faulty driver", (proxy, call) -> switch (call.name()) {
            case "getConnection" -> wrap(DriverManager.getConnection(url));
            case "getLoginTimeout" -> 0;
            case "isWrapperFor" -> false;
            default -> null;
        });
    }

    private Connection wrap(Connection connection) {
        return Proxies.create(Connection.class, "a faulty connection", (proxy, call) -> {
            SQLException failure = commitFailure;
            if (failure == null || !call.name().equals("commit")) {
                return call.on(connection);
            }
            commitFailure = null;
            if (commitsFirst) {
                connection.commit();
            }
            throw failure;
        });
    }
}
