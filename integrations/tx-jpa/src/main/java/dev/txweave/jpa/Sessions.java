package dev.txweave.jpa;

import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.PersistenceException;
import jakarta.persistence.TransactionRequiredException;
import java.sql.SQLException;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.jspecify.annotations.Nullable;

/** Where the shared entity manager and its queries find a session. */
final class Sessions {
    private final SessionFactory factory;
    private final DataSource dataSource;
    private final Supplier<@Nullable JpaTransaction> current;

    /** A session for one read outside a transaction. It holds no connection until it runs SQL. */
    record Temporary(Session session, SessionConnection connection) implements AutoCloseable {
        @Override
        public void close() {
            try (connection) {
                session.close();
            } catch (SQLException failure) {
                throw new PersistenceException("The connection of a read could not be closed", failure);
            }
        }
    }

    Sessions(SessionFactory factory, DataSource dataSource, Supplier<@Nullable JpaTransaction> current) {
        this.factory = factory;
        this.dataSource = dataSource;
        this.current = current;
    }

    EntityManagerFactory factory() {
        return factory;
    }

    @Nullable
    JpaTransaction current() {
        return current.get();
    }

    Temporary openTemporary() {
        SessionConnection connection = new SessionConnection(dataSource::getConnection);
        return new Temporary(
                factory.withOptions().connection(connection.proxy()).openSession(), connection);
    }

    static TransactionRequiredException needsTransaction(String operation) {
        return new TransactionRequiredException(operation + " needs a transaction, and its manager has none on this"
                + " thread. Nothing was done. Call it from a @Transactional method; if you do, check that the class is"
                + " woven.");
    }
}
