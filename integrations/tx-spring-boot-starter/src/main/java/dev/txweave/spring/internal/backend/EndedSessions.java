package dev.txweave.spring.internal.backend;

import dev.txweave.jpa.internal.Proxies;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.hibernate.engine.spi.SessionImplementor;

/**
 * The sessions in which the after-completion callbacks may load lazily: that of the transaction, and those of the
 * transactions that in Spring would have joined it. They share the callbacks' connection, since threads that each hold
 * one and wait for a second can starve a pool.
 */
final class EndedSessions {
    private final List<SessionImplementor> sessions = new ArrayList<>();
    private final List<Runnable> closers = new ArrayList<>();
    private final Connection shared;

    EndedSessions(LazyHolder callbacks) {
        Thread own = Thread.currentThread();
        shared = Proxies.create(
                Connection.class,
                "the connection of the after-completion callbacks",
                (proxy, call) -> switch (call.name()) {
                    // Hibernate calls these when it lets go, which must borrow nothing.
                    case "close", "getWarnings", "clearWarnings" -> null;
                    case "isClosed" -> false;
                    default -> {
                        if (!own.equals(Thread.currentThread())) {
                            throw new SQLException(
                                    "An entity was loaded lazily on another thread than its transaction's."
                                            + " Load it before handing it over, or hand over its id.");
                        }
                        yield call.on(callbacks.borrow());
                    }
                });
    }

    /** Keeps a session that has no transaction usable, until the callbacks are over and the closer runs. */
    void add(SessionImplementor session, Runnable closer) {
        closers.add(closer);
        if (session.isOpen()) {
            sessions.add(session);
            Quietly.run("Keeping a session for the callbacks", () -> AttachingDataSource.attach(session, shared));
        }
    }

    boolean areReading() {
        return sessions.stream().anyMatch(JpaSession::hasOpenCursor);
    }

    void close() {
        for (SessionImplementor session : sessions) {
            if (session.isOpen()) {
                Quietly.run("Taking the connection from a session", () -> AttachingDataSource.detach(session));
            }
        }
        closers.forEach(Runnable::run);
    }
}
