package dev.txweave.jpa.internal;

import dev.txweave.jpa.internal.SessionConnection.Commit;
import jakarta.persistence.CacheStoreMode;
import jakarta.persistence.LockTimeoutException;
import jakarta.persistence.NoResultException;
import jakarta.persistence.NonUniqueResultException;
import jakarta.persistence.PersistenceException;
import jakarta.persistence.QueryTimeoutException;
import java.sql.Connection;
import java.util.function.Consumer;
import java.util.function.Function;
import org.hibernate.CacheMode;
import org.hibernate.FlushMode;
import org.hibernate.HibernateException;
import org.hibernate.Session;
import org.hibernate.SharedSessionContract;
import org.hibernate.Transaction;
import org.hibernate.cfg.CacheSettings;
import org.hibernate.engine.spi.ActionQueue;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.event.spi.EventSource;
import org.hibernate.resource.transaction.spi.TransactionCoordinator;
import org.hibernate.resource.transaction.spi.TransactionObserver;
import org.hibernate.resource.transaction.spi.TransactionStatus;
import org.jspecify.annotations.Nullable;

/** A session, stateful or stateless, with its own Hibernate transaction on top of the JDBC one. */
public final class EnlistedSession {
    private static final int MOST_FLUSHES = 20;

    private final WriteWatch watch;
    private final Consumer<SharedSessionContractImplementor> closer;
    private final SessionConnection connection;
    private final SharedSessionContractImplementor session;
    private final Transaction hibernate;
    private final boolean readOnly;
    private @Nullable Object unwrapped;

    /** The first exception that left the session unfit to commit. */
    private @Nullable Throwable spoiledBy;

    /** Once Hibernate commits its connection, its status no longer tells whether the work is sound. */
    private boolean committing;

    public EnlistedSession(
            SessionConnection.Source source, Function<Connection, SharedSessionContract> opener, boolean readOnly) {
        this(source, opener, readOnly, new WriteWatch(), SharedSessionContract::close);
    }

    /**
     * Enlists a session that may outlive the transaction.
     *
     * @param watch the same for each transaction of the session, which can never lose a listener
     * @param closer what to do with the session, in place of closing it
     */
    public EnlistedSession(
            SessionConnection.Source source,
            Function<Connection, SharedSessionContract> opener,
            boolean readOnly,
            WriteWatch watch,
            Consumer<SharedSessionContractImplementor> closer) {
        this.watch = watch;
        this.closer = closer;
        this.readOnly = readOnly;
        connection = new SessionConnection(source, watch);
        session = (SharedSessionContractImplementor) opener.apply(connection.proxy());
        try {
            watch.startTransactionOf(session);
            hibernate = session.beginTransaction();
        } catch (RuntimeException failure) {
            close();
            throw failure;
        }
    }

    public SharedSessionContractImplementor session() {
        return session;
    }

    /** What code that asks for the Session gets. Hibernate would let it merge into a read-only entity to no effect. */
    public Object unwrapped() {
        if (unwrapped == null) {
            unwrapped = !readOnly
                    ? session
                    : Proxies.create(EventSource.class, "the session of a read-only transaction", (proxy, call) -> {
                        if (Operations.writes(call)) {
                            checkWritable("Session." + call.name());
                        }
                        return call.on(session);
                    });
        }
        return unwrapped;
    }

    /** Keeps what the session reads from now on out of the second-level cache. */
    public void cacheNothing() {
        if (session instanceof Session stateful) {
            // As a property, because find() reads that and ignores the session's cache mode.
            stateful.setProperty(CacheSettings.JAKARTA_SHARED_CACHE_STORE_MODE, CacheStoreMode.BYPASS);
        } else if (session.getCacheMode().isPutEnabled()) {
            session.setCacheMode(session.getCacheMode().isGetEnabled() ? CacheMode.GET : CacheMode.IGNORE);
        }
    }

    public void checkWritable(String operation) {
        if (readOnly) {
            IllegalStateException refusal = refusedAsReadOnly(operation);
            spoil(refusal);
            throw refusal;
        }
    }

    private static IllegalStateException refusedAsReadOnly(String operation) {
        return new IllegalStateException(operation + " is refused in a read-only transaction, which will roll back."
                + " Remove readOnly, or write in a REQUIRES_NEW method.");
    }

    /** Takes note of an exception that the code may go on to swallow. */
    public void failed(Throwable failure) {
        if (isMarked() || watch.loss() != null || (!(session instanceof Session) && jpaWouldRollBack(failure))) {
            spoil(failure);
        }
    }

    /** A stateless session throws Hibernate's own exceptions, and marks nothing. */
    private boolean jpaWouldRollBack(Throwable failure) {
        Throwable standard = failure instanceof HibernateException own
                ? session.getExceptionConverter().convert(own)
                : failure;
        return standard instanceof PersistenceException
                && !(standard instanceof NoResultException
                        || standard instanceof NonUniqueResultException
                        || standard instanceof LockTimeoutException
                        || standard instanceof QueryTimeoutException);
    }

    public void spoil(Throwable failure) {
        if (spoiledBy == null) {
            spoiledBy = failure;
        }
    }

    private boolean isMarked() {
        return !committing && hibernate.getStatus() != TransactionStatus.ACTIVE;
    }

    /** The exception, if one is known, that rules out a commit. */
    @Nullable
    Throwable failure() {
        return spoiledBy != null ? spoiledBy : watch.loss();
    }

    /** What rules out a commit although no exception was seen. */
    @Nullable
    Throwable unfitState() {
        if (!session.isOpen()) {
            return new PersistenceException("The transaction's Hibernate Session was closed. Leave it open.");
        }
        if (isMarked()) {
            return new PersistenceException(
                    "Hibernate marked the transaction rollback-only, as it does when it throws", watch.latestFailure());
        }
        return watch.sawCompletion() || connection.wasAskedToRollBack()
                ? new PersistenceException("Hibernate's own transaction was ended. Leave that to the method's end.")
                : null;
    }

    void flush() {
        try {
            if (session instanceof Session stateful) {
                stateful.flush();
            } else {
                executeBatch();
            }
        } catch (RuntimeException | Error failure) {
            spoil(failure);
            throw failure;
        }
    }

    private void executeBatch() {
        try {
            session.getJdbcCoordinator().executeBatch();
        } catch (RuntimeException failure) {
            throw session.getExceptionConverter().convert(failure);
        }
    }

    /**
     * Does here what Hibernate would do in its commit, so that the caller gets JPA's own exceptions. Hibernate flushes
     * once, and drops whatever entity listeners and completion processes leave behind; this goes on until nothing is.
     */
    void flushForCommit() {
        if (!(session instanceof EventSource source)) {
            flush();
            return;
        }
        ActionQueue queue = source.getActionQueue();
        boolean flushes = source.getHibernateFlushMode() != FlushMode.MANUAL;
        for (int round = 0; round < MOST_FLUSHES; round++) {
            if (flushes) {
                flush();
            }
            // Later rounds do not count: with an entity that is always dirty, each flush may register a process.
            boolean mayChangeEntities = round == 0 && queue.hasBeforeTransactionActions();
            try {
                // This checks and increments the versions of optimistically locked entities.
                queue.beforeTransactionCompletion();
            } catch (RuntimeException failure) {
                throw session.getExceptionConverter().convert(failure);
            }
            if (readOnly) {
                refuseQueuedWrites();
            }
            if (!flushes || !(mayChangeEntities || queue.hasAnyQueuedActions())) {
                return;
            }
        }
        throw new PersistenceException("There was still work left after " + MOST_FLUSHES + " flushes. Look for an"
                + " entity listener that persists or removes something at each one.");
    }

    /** A read-only transaction flushes nothing, so it would drop them. */
    public void refuseQueuedWrites() {
        if (session instanceof EventSource source && source.getActionQueue().hasAnyQueuedActions()) {
            throw refusedAsReadOnly("A write through Hibernate's Session");
        }
    }

    /**
     * Commits Hibernate's transaction.
     *
     * @param afterCallbacks runs once Hibernate's before-completion callbacks have, if there are any, and can veto
     * @param action runs where Hibernate commits its connection
     */
    void commit(Runnable afterCallbacks, Commit action) {
        Runnable lastStep =
                HibernateCallbacks.anyBeforeCompletion(session) ? afterCallbacks : skipSecondFlush(afterCallbacks);
        TransactionObserver observer = HibernateCallbacks.afterBeforeCompletion(() -> {
            lastStep.run();
            connection.commitWith(() -> {
                committing = true;
                action.run();
            });
        });
        connection.beginEnding();
        TransactionCoordinator coordinator = session.getTransactionCoordinator();
        coordinator.addObserver(observer);
        try {
            hibernate.commit();
        } finally {
            coordinator.removeObserver(observer);
        }
    }

    /** Or else the commit would check every entity for changes a second time. Returns what undoes it. */
    private Runnable skipSecondFlush(Runnable ifWorkAppears) {
        if (!(session instanceof EventSource stateful)) {
            return () -> {};
        }
        FlushMode mode = stateful.getHibernateFlushMode();
        stateful.setHibernateFlushMode(FlushMode.MANUAL);
        return () -> {
            stateful.setHibernateFlushMode(mode);
            if (mode != FlushMode.MANUAL && stateful.getActionQueue().hasAnyQueuedActions()) {
                ifWorkAppears.run();
            }
        };
    }

    /** Lets Hibernate's transaction follow an outcome that the database already has, unless it has ended. */
    void follow(boolean committed) {
        connection.beginEnding();
        TransactionStatus status = hibernate.getStatus();
        boolean running = status == TransactionStatus.ACTIVE || status == TransactionStatus.MARKED_ROLLBACK;
        if (running && committed) {
            commit(() -> {}, () -> {});
        } else if (running) {
            hibernate.rollback();
        } else if (committing && !watch.sawCompletion()) {
            HibernateCallbacks.tellOutcome(session, committed);
        }
    }

    void close() {
        connection.beginEnding();
        if (session.isOpen()) {
            closer.accept(session);
        }
    }
}
