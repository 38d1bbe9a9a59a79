package dev.txweave.jpa;

import dev.txweave.spi.BackendSavepoint;
import dev.txweave.spi.BackendTransaction;
import dev.txweave.spi.CommitFailedException;
import jakarta.persistence.LockTimeoutException;
import jakarta.persistence.OptimisticLockException;
import jakarta.persistence.PersistenceException;
import jakarta.persistence.QueryTimeoutException;
import java.sql.SQLException;
import org.hibernate.FlushMode;
import org.hibernate.Session;
import org.hibernate.StaleStateException;
import org.hibernate.Transaction;
import org.hibernate.event.spi.EventSource;
import org.hibernate.resource.transaction.spi.TransactionStatus;
import org.jspecify.annotations.Nullable;

/**
 * A JDBC transaction and the session that works in it. The real commit runs inside Hibernate's, at the point where
 * Hibernate commits its connection, so that its caches and listeners learn the real outcome.
 */
final class JpaTransaction implements BackendTransaction {
    private final BackendTransaction jdbc;
    private final SessionConnection connection;
    private final Session session;
    private final Transaction hibernate;
    private final FlushWatch flushes = new FlushWatch();

    /** The first exception that left the session unfit to commit. */
    private @Nullable Throwable spoiledBy;

    private boolean committed;
    private @Nullable CommitFailedException commitFailure;

    /** Hibernate's trouble after the database had its outcome, which that cannot change. */
    private @Nullable RuntimeException lateFailure;

    JpaTransaction(BackendTransaction jdbc, SessionConnection connection, Session session) {
        this.jdbc = jdbc;
        this.connection = connection;
        this.session = session;
        try {
            session.addEventListeners(flushes);
            hibernate = session.beginTransaction();
        } catch (RuntimeException failure) {
            session.close();
            throw failure;
        }
    }

    BackendTransaction jdbc() {
        return jdbc;
    }

    Session session() {
        return session;
    }

    /**
     * Takes note of an exception that the code may go on to swallow. JPA lets a transaction outlive a timeout, but in a
     * flush Hibernate has by then counted the changes as written.
     */
    void failed(Throwable failure) {
        boolean timeout = failure instanceof LockTimeoutException || failure instanceof QueryTimeoutException;
        if (spoiledBy == null
                && (hibernate.getStatus() != TransactionStatus.ACTIVE || (timeout && flushes.lastSqlWasInFlush()))) {
            spoiledBy = failure;
        }
    }

    @Override
    public @Nullable Throwable abortCause() {
        Throwable cause = spoiledBy != null ? spoiledBy : jdbc.abortCause();
        if (cause != null) {
            return cause;
        }
        if (!session.isOpen()) {
            return new PersistenceException("The transaction's Hibernate Session was closed. Leave it open.");
        }
        return hibernate.getStatus() == TransactionStatus.ACTIVE
                ? null
                : new PersistenceException("Hibernate marked the transaction rollback-only, as it does when it throws");
    }

    @Override
    public void flush() {
        try {
            session.flush();
        } catch (RuntimeException failure) {
            failed(failure);
            throw failure;
        }
    }

    /** Does here what Hibernate would do in its commit, so that the caller gets JPA's own exceptions. */
    @Override
    public void flushForCommit() {
        if (session.getHibernateFlushMode() != FlushMode.MANUAL) {
            flush();
        }
        EventSource source = session.unwrap(EventSource.class);
        try {
            // This checks and increments the versions of optimistically locked entities.
            source.getActionQueue().beforeTransactionCompletion();
        } catch (RuntimeException failure) {
            throw source.getExceptionConverter().convert(failure);
        }
    }

    @Override
    public void commit() throws CommitFailedException {
        connection.endWith(this::commitJdbc);
        RuntimeException failure = null;
        try {
            // Or else the commit would check every entity for changes a second time.
            session.setHibernateFlushMode(FlushMode.MANUAL);
            hibernate.commit();
        } catch (RuntimeException thrown) {
            failure = thrown;
        }
        if (committed) {
            lateFailure = failure;
        } else if (commitFailure != null) {
            throw commitFailure;
        } else {
            throw rollBackRefused(failure != null ? failure : new PersistenceException("Hibernate rolled back"));
        }
    }

    private void commitJdbc() throws SQLException {
        try {
            jdbc.commit();
            committed = true;
        } catch (CommitFailedException | RuntimeException failure) {
            commitFailure = failure instanceof CommitFailedException account
                    ? account
                    : CommitFailedException.outcomeUnknown("it threw " + failure, failure);
            throw new SQLException("The commit failed", failure);
        }
    }

    private CommitFailedException rollBackRefused(RuntimeException cause) {
        CommitFailedException refused = CommitFailedException.rolledBack("Hibernate did not complete its work", cause);
        try {
            jdbc.rollback();
        } catch (Exception secondary) {
            refused.addSuppressed(secondary);
        }
        return refused;
    }

    @Override
    public void rollback() throws Exception {
        connection.endWith(() -> {
            throw new SQLException("The transaction is rolled back");
        });
        try {
            jdbc.rollback();
        } finally {
            rollBackSession();
        }
    }

    private void rollBackSession() {
        try {
            if (hibernate.isActive()) {
                hibernate.rollback();
            }
        } catch (RuntimeException failure) {
            lateFailure = failure;
        }
    }

    @Override
    public void release() throws Exception {
        try {
            if (session.isOpen()) {
                session.close();
            }
        } finally {
            jdbc.release();
        }
        if (lateFailure != null) {
            throw lateFailure;
        }
    }

    /** A stale version is the same fault as a serialization failure, and is retried on the same terms. */
    @Override
    public boolean isConflict(Throwable failure) {
        boolean stale = failure instanceof OptimisticLockException || failure instanceof StaleStateException;
        return jdbc.isConflict(stale ? new SQLException("An entity is stale", "40001") : failure);
    }

    /** Clearing the context instead would detach the outer scope's entities, and silently drop its later changes. */
    @Override
    public BackendSavepoint createSavepoint(int depth) {
        throw new UnsupportedOperationException(
                "JPA has none, since a rollback to one would leave the undone changes in the entities");
    }

    @Override
    public void suspend() throws Exception {
        jdbc.suspend();
    }

    @Override
    public void resume() throws Exception {
        jdbc.resume();
    }

    @Override
    public String heldResources() {
        return jdbc.heldResources();
    }
}
