package dev.txweave.spring.internal.backend;

import dev.txweave.jpa.internal.EnlistedSession;
import dev.txweave.jpa.internal.JpaTransaction;
import dev.txweave.jpa.internal.SessionConnection;
import dev.txweave.jpa.internal.WriteWatch;
import dev.txweave.spi.BackendTransaction;
import jakarta.persistence.EntityManager;
import jakarta.persistence.RollbackException;
import java.lang.reflect.Field;
import java.sql.Connection;
import java.util.Objects;
import org.hibernate.FlushMode;
import org.hibernate.engine.spi.SessionImplementor;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DataAccessException;
import org.springframework.orm.jpa.EntityManagerFactoryUtils;
import org.springframework.orm.jpa.EntityManagerHolder;
import org.springframework.transaction.TransactionException;
import org.springframework.transaction.TransactionSystemException;
import org.springframework.transaction.support.ResourceHolderSupport;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.util.ReflectionUtils;

/** One transaction's Hibernate session, under the guards of tx-jpa. */
final class JpaSession {
    /** Where Spring 7 keeps the stateless session that it derives on demand. */
    private static final @Nullable Field STATELESS = findStateless();

    private final JpaSessions sessions;
    private final EntityManager entityManager;
    private final SessionImplementor session;
    private final boolean adopted;
    private final WriteWatch watch;
    private final FlushMode earlierFlushMode;
    private final Holder holder;
    private @Nullable JpaTransaction transaction;
    private @Nullable EndedSessions ofOwnCallbacks;
    private @Nullable EndedSessions ofOuterCallbacks;
    private boolean outlivesTransaction;

    JpaSession(JpaSessions sessions, EntityManager entityManager, boolean adopted, WriteWatch watch, boolean readOnly) {
        this.sessions = sessions;
        this.entityManager = entityManager;
        this.adopted = adopted;
        this.watch = watch;
        holder = new Holder(entityManager);
        session = entityManager.unwrap(SessionImplementor.class);
        earlierFlushMode = session.getHibernateFlushMode();
        if (readOnly) {
            session.setHibernateFlushMode(FlushMode.MANUAL);
            // The entities of an open view may be changed and saved by a later transaction.
            if (!adopted) {
                session.setDefaultReadOnly(true);
            }
        } else if (earlierFlushMode == FlushMode.MANUAL) {
            session.setHibernateFlushMode(FlushMode.AUTO);
        }
    }

    BackendTransaction enlist(BackendTransaction jdbc, SessionConnection.Source connections) {
        EnlistedSession enlisted = new EnlistedSession(
                connections, this::attach, false, watch, ended -> AttachingDataSource.detach(session));
        transaction = new JpaTransaction(jdbc, enlisted, () -> {
            throw new UnsupportedOperationException("Spring derives its stateless sessions itself");
        });
        return transaction;
    }

    private SessionImplementor attach(Connection connection) {
        AttachingDataSource.attach(session, connection);
        return session;
    }

    ResourceHolderSupport holder() {
        return holder;
    }

    boolean isReading() {
        return hasOpenCursor(session);
    }

    /** Whether a stream or a cursor is open on the session's connection. */
    static boolean hasOpenCursor(SessionImplementor session) {
        return session.isOpen()
                && session.getJdbcCoordinator()
                        .getLogicalConnection()
                        .getResourceRegistry()
                        .hasRegisteredResources();
    }

    void flush() {
        try {
            Objects.requireNonNull(transaction).flush();
        } catch (RuntimeException failure) {
            throw Objects.requireNonNullElse(sessions.translate(failure), failure);
        }
    }

    void flushForCommit(boolean refusesQueuedWrites) {
        JpaTransaction running = Objects.requireNonNull(transaction);
        try {
            running.flushForCommit();
            if (refusesQueuedWrites) {
                running.stateful().refuseQueuedWrites();
            }
        } catch (TransactionException | dev.txweave.TransactionException | DataAccessException worded) {
            throw worded;
        } catch (RuntimeException failure) {
            DataAccessException translated = sessions.translate(failure);
            // Exception handlers look for a failed bean validation at just this depth.
            throw translated != null
                    ? translated
                    : new TransactionSystemException(
                            "The flush before the commit failed, so nothing was committed",
                            new RollbackException(failure.getMessage(), failure));
        }
    }

    void isOpenedByCallbackOf(EndedSessions outer) {
        ofOuterCallbacks = outer;
    }

    void keepForOuterCallbacks() {
        outlivesTransaction = true;
    }

    /** The holder is null if no callbacks follow. */
    void ended(boolean committed, @Nullable LazyHolder callbacks) {
        outlivesTransaction &= committed;
        if (adopted && !committed) {
            // A later transaction of the same view would write the undone changes after all.
            Quietly.run("Clearing the session", entityManager::clear);
        }
        if (callbacks != null) {
            ofOwnCallbacks = new EndedSessions(callbacks);
            ofOwnCallbacks.add(session, this::closeOrHandOn);
            TransactionSynchronizationManager.bindResource(
                    sessions.key(), new EndedSessionHolder(sessions, session, ofOwnCallbacks));
        }
    }

    void close() {
        if (ofOwnCallbacks != null) {
            ofOwnCallbacks.close();
        } else {
            closeOrHandOn();
        }
    }

    private void closeOrHandOn() {
        if (outlivesTransaction && ofOuterCallbacks != null) {
            ofOuterCallbacks.add(session, this::closeNow);
        } else {
            closeNow();
        }
    }

    private void closeNow() {
        if (STATELESS != null && ReflectionUtils.getField(STATELESS, holder) instanceof AutoCloseable stateless) {
            Quietly.run("Closing the stateless session", stateless::close);
        }
        if (!adopted) {
            EntityManagerFactoryUtils.closeEntityManager(entityManager);
        } else if (session.isOpen()) {
            session.setHibernateFlushMode(earlierFlushMode);
        }
    }

    private static @Nullable Field findStateless() {
        Field field = ReflectionUtils.findField(EntityManagerHolder.class, "entityAgent");
        if (field != null) {
            ReflectionUtils.makeAccessible(field);
        }
        return field;
    }

    private static final class Holder extends EntityManagerHolder {
        Holder(EntityManager entityManager) {
            super(entityManager);
            setSynchronizedWithTransaction(true);
            setTransactionActive(true);
        }
    }
}
