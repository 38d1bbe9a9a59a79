package dev.txweave.jpa;

import dev.txweave.jpa.internal.EnlistedSession;
import dev.txweave.jpa.internal.JpaTransaction;
import jakarta.persistence.TransactionRequiredException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.hibernate.SessionFactory;
import org.hibernate.SharedSessionContract;
import org.jspecify.annotations.Nullable;

/** Where a shared session and its queries find a real one of their kind, stateful or stateless. */
final class Sessions {
    private final SessionFactory factory;
    private final DataSource dataSource;
    private final Supplier<@Nullable JpaTransaction> current;
    private final boolean stateless;

    Sessions(
            SessionFactory factory,
            DataSource dataSource,
            Supplier<@Nullable JpaTransaction> current,
            boolean stateless) {
        this.factory = factory;
        this.dataSource = dataSource;
        this.current = current;
        this.stateless = stateless;
    }

    SessionFactory factory() {
        return factory;
    }

    DataSource dataSource() {
        return dataSource;
    }

    boolean areStateless() {
        return stateless;
    }

    @Nullable
    EnlistedSession current() {
        JpaTransaction transaction = current.get();
        if (transaction == null) {
            return null;
        }
        return stateless ? transaction.stateless() : transaction.stateful();
    }

    /** Refuses a write that the thread's transaction could not commit, or that has none. */
    void beforeWrite(String operation) {
        JpaTransaction transaction = current.get();
        if (transaction == null || transaction.hasEnded()) {
            throw needsTransaction(operation);
        }
        if (stateless) {
            // The other session would take these rows for committed ones.
            transaction.stateful().cacheNothing();
        }
    }

    SharedSessionContract open(Connection connection) {
        return stateless
                ? factory.openStatelessSession(connection)
                : factory.withOptions().connection(connection).openSession();
    }

    TemporarySession openTemporary() {
        ReadingConnection connection = new ReadingConnection(this::connectionOutsideTransaction);
        return new TemporarySession(open(connection.proxy()), connection);
    }

    private Connection connectionOutsideTransaction() throws SQLException {
        if (current.get() != null) {
            throw new IllegalStateException("A Hibernate object that was made outside a transaction is used in one,"
                    + " which would not save the entities that it loads. Make it inside the @Transactional method.");
        }
        return dataSource.getConnection();
    }

    static TransactionRequiredException needsTransaction(String operation) {
        return new TransactionRequiredException(operation + " needs a transaction, and its manager has none on this"
                + " thread. Nothing was done. Call it from a @Transactional method; if you do, check that the class is"
                + " woven.");
    }
}
