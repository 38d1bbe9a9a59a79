package dev.txweave.jpa;

import dev.txweave.jpa.internal.Operations;
import dev.txweave.jpa.internal.Proxies;
import dev.txweave.jpa.internal.Proxies.Call;
import jakarta.persistence.PersistenceException;
import jakarta.persistence.TransactionRequiredException;
import java.sql.SQLException;
import java.util.Set;
import org.hibernate.Session;
import org.hibernate.SharedSessionContract;
import org.hibernate.StatelessSession;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.event.spi.EventSource;
import org.hibernate.stat.spi.StatisticsImplementor;

/** A session for reads outside a transaction. It holds no connection until it runs SQL. */
record TemporarySession(SharedSessionContract session, ReadingConnection connection) implements AutoCloseable {
    /** A filter would not reach the shared session's queries. The last is how an update query asks for leave. */
    private static final Set<String> ALSO_REFUSED =
            Set.of("flush", "lock", "enableFilter", "beginTransaction", "checkTransactionNeededForUpdateOperation");

    /** Lets the session outlive the call. Nobody will close it, so it holds a connection only while SQL runs. */
    SharedSessionContract letGo() {
        connection.holdOnlyForStatements();
        StatisticsImplementor statistics =
                ((SharedSessionContractImplementor) session).getFactory().getStatistics();
        if (statistics.isStatisticsEnabled()) {
            // Or else monitoring would show a leak.
            statistics.closeSession();
        }
        return session;
    }

    /** The session behind its SPI, for libraries that build their own queries on that. It refuses to write. */
    Object readOnlyView() {
        Class<?>[] types = session instanceof Session
                ? new Class<?>[] {EventSource.class}
                : new Class<?>[] {StatelessSession.class, SharedSessionContractImplementor.class};
        return Proxies.create(types, "a txweave session for reading", (proxy, call) -> {
            if (call.unwrapsTo(proxy) || call.name().equals("getDelegate")) {
                return proxy;
            }
            if (needsTransaction(call)) {
                throw new TransactionRequiredException("This Hibernate session was unwrapped outside a transaction, and"
                        + " can only read. Nothing was done. Unwrap it inside a @Transactional method.");
            }
            return call.on(session);
        });
    }

    private static boolean needsTransaction(Call call) {
        return Operations.writes(call)
                || Operations.locks(call)
                || ALSO_REFUSED.contains(call.name())
                || (call.name().equals("prepareForQueryExecution") && call.arguments[0].equals(true));
    }

    @Override
    public void close() {
        try (connection) {
            if (session.isOpen()) {
                session.close();
            }
        } catch (SQLException failure) {
            throw new PersistenceException("The connection of a read could not be closed", failure);
        }
    }
}
