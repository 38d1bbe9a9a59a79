package dev.txweave.jpa.internal;

import dev.txweave.TransactionStatus;
import dev.txweave.Transactions;
import dev.txweave.spi.BackendSavepoint;
import dev.txweave.spi.BackendTransaction;
import dev.txweave.spi.CommitFailedException;
import jakarta.persistence.OptimisticLockException;
import jakarta.persistence.PersistenceException;
import java.sql.SQLException;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import org.hibernate.StaleStateException;
import org.jspecify.annotations.Nullable;

/**
 * A JDBC transaction and the sessions that work in it. The real commit runs inside Hibernate's, at the point where
 * Hibernate commits its connection, so that its caches and listeners learn the real outcome.
 */
public final class JpaTransaction implements BackendTransaction {
    private enum State {
        RUNNING,
        FLUSHING_AFTER_CALLBACKS,
        COMMITTED,
        NOT_COMMITTED
    }

    private final BackendTransaction jdbc;
    private final EnlistedSession stateful;
    private final Supplier<EnlistedSession> statelessOpener;
    private @Nullable EnlistedSession stateless;

    /** The stateless one is first: the code takes its writes as done, so entities may refer to them. */
    private List<EnlistedSession> sessions;

    private State state = State.RUNNING;
    private @Nullable CommitFailedException commitFailure;

    /** Hibernate's trouble after the database had its outcome, which that cannot change. */
    private @Nullable RuntimeException lateFailure;

    public JpaTransaction(
            BackendTransaction jdbc, EnlistedSession stateful, Supplier<EnlistedSession> statelessOpener) {
        this.jdbc = jdbc;
        this.stateful = stateful;
        this.statelessOpener = statelessOpener;
        sessions = List.of(stateful);
    }

    public BackendTransaction jdbc() {
        return jdbc;
    }

    public EnlistedSession stateful() {
        return stateful;
    }

    public EnlistedSession stateless() {
        if (stateless == null) {
            stateless = statelessOpener.get();
            sessions = List.of(stateless, stateful);
            // It may be younger than the database's snapshot, and the cache would take its old rows for new.
            stateless.cacheNothing();
        }
        return stateless;
    }

    /** Hibernate's after-completion callbacks still find this transaction on the thread. */
    public boolean hasEnded() {
        return state == State.COMMITTED || state == State.NOT_COMMITTED;
    }

    @Override
    public @Nullable Throwable abortCause() {
        for (EnlistedSession session : sessions) {
            if (session.failure() != null) {
                return session.failure();
            }
        }
        Throwable cause = jdbc.abortCause();
        for (int i = 0; cause == null && i < sessions.size(); i++) {
            cause = sessions.get(i).unfitState();
        }
        return cause;
    }

    @Override
    public void flush() {
        if (state == State.FLUSHING_AFTER_CALLBACKS) {
            flushForCommit();
        } else {
            sessions.forEach(EnlistedSession::flush);
        }
    }

    @Override
    public void flushForCommit() {
        sessions.forEach(EnlistedSession::flushForCommit);
        // An entity listener may have written through it.
        if (stateless != null) {
            stateless.flush();
        }
    }

    @Override
    public void commit() throws CommitFailedException {
        RuntimeException failure = null;
        try {
            commitWithin(sessions.iterator());
        } catch (RuntimeException thrown) {
            failure = thrown;
        }
        if (state == State.COMMITTED) {
            late(failure);
        } else if (commitFailure == null) {
            commitFailure =
                    rollBackRefused(failure != null ? failure : new PersistenceException("Hibernate rolled back"));
        }
        endSessions();
        if (commitFailure != null) {
            throw commitFailure;
        }
    }

    /** Each session's commit runs the next one's, and the last runs the database's. */
    private void commitWithin(Iterator<EnlistedSession> rest) {
        rest.next().commit(this::settleAfterCallbacks, () -> {
            RuntimeException failure = null;
            try {
                if (rest.hasNext()) {
                    commitWithin(rest);
                } else {
                    commitJdbc();
                }
            } catch (RuntimeException thrown) {
                failure = thrown;
            }
            if (state != State.COMMITTED) {
                throw new SQLException("The commit failed", failure != null ? failure : commitFailure);
            }
            late(failure);
        });
    }

    /** Hibernate's callbacks run after the engine's last flush and its last check, so both are done again. */
    private void settleAfterCallbacks() {
        TransactionStatus status = Transactions.current();
        checkFit(status);
        state = State.FLUSHING_AFTER_CALLBACKS;
        try {
            status.flush();
        } finally {
            state = State.RUNNING;
        }
        checkFit(status);
    }

    private void checkFit(TransactionStatus status) {
        if (status.isRollbackOnly()) {
            throw new PersistenceException(
                    "The transaction became rollback-only in a before-completion callback of Hibernate's",
                    abortCause());
        }
    }

    private void commitJdbc() {
        state = State.NOT_COMMITTED;
        try {
            jdbc.commit();
            state = State.COMMITTED;
        } catch (CommitFailedException account) {
            commitFailure = account;
        } catch (RuntimeException failure) {
            commitFailure = CommitFailedException.outcomeUnknown("it threw " + failure, failure);
        }
    }

    private CommitFailedException rollBackRefused(RuntimeException cause) {
        state = State.NOT_COMMITTED;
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
        state = State.NOT_COMMITTED;
        try {
            jdbc.rollback();
        } finally {
            endSessions();
        }
    }

    private void endSessions() {
        for (EnlistedSession session : sessions) {
            try {
                session.follow(state == State.COMMITTED);
            } catch (RuntimeException failure) {
                late(failure);
            }
        }
    }

    private void late(@Nullable RuntimeException failure) {
        if (lateFailure == null) {
            lateFailure = failure;
        }
    }

    @Override
    public void release() throws Exception {
        try {
            for (EnlistedSession session : sessions) {
                try {
                    session.close();
                } catch (RuntimeException failure) {
                    late(failure);
                }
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
    public boolean supportsSavepoints() {
        return false;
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
