package dev.txweave.spring.internal.backend;

import dev.txweave.TransactionOutcome;
import dev.txweave.internal.rules.Failures;
import dev.txweave.spi.BackendSavepoint;
import dev.txweave.spi.BackendTransaction;
import dev.txweave.spi.CommitFailedException;
import dev.txweave.spi.TransactionContext;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.CannotGetJdbcConnectionException;
import org.springframework.transaction.UnexpectedRollbackException;
import org.springframework.transaction.support.ResourceHolderSupport;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** A physical transaction with the holders that Spring's libraries look for. */
final class SpringTransaction implements BackendTransaction {
    final SpringBackend backend;

    /** Whether, if it is read-only, it lets Hibernate drop the writes that it has queued. */
    boolean dropsQueuedWrites;

    /** Spares the scope that is about to open a second look at the thread. */
    boolean justSeenOnThread;

    private final TransactionContext context;
    private final Supplier<Relay> relay;
    private final BackendTransaction jdbc;
    private final TransactionHolder holder = new TransactionHolder(this);
    private final @Nullable Execution execution;

    /** The JDBC transaction, or the JPA one around it. */
    private BackendTransaction physical;

    private @Nullable JpaSession session;
    private @Nullable JdbcBeneathSession beneath;
    private @Nullable Connection handle;
    private @Nullable SpringSavepoint latestSavepoint;
    private @Nullable Throwable spoiledBy;

    SpringTransaction(SpringBackend backend, TransactionContext context, Supplier<Relay> relay) {
        this.backend = backend;
        this.context = context;
        this.relay = relay;
        execution = Execution.of(backend.replaced.getTransactionExecutionListeners(), context, holder::isRollbackOnly);
        jdbc = backend.connections.begin(context);
        physical = jdbc;
    }

    /** Binds the holders. The session of an open view is adopted, if that is what was on the thread. */
    void begin(@Nullable Object outerSession) throws SQLException {
        if (execution != null) {
            execution.listeners.beforeBegin();
        }
        if (backend.borrowsAtBegin(context)) {
            handle = backend.connections.of(jdbc);
        }
        bind(backend.pool, holder);
        if (backend.jpa != null) {
            session = backend.jpa.open(outerSession, context.isReadOnly());
            beneath = new JdbcBeneathSession(backend.connections, jdbc);
            physical = session.enlist(beneath, beneath::connection);
            bind(backend.jpa.key(), session.holder());
        }
    }

    private void bind(Object key, ResourceHolderSupport resource) {
        if (context.hasDeadline()) {
            // Rounded up, so that the engine's deadline has passed whenever Spring's has.
            resource.setTimeoutInMillis(TimeUnit.NANOSECONDS.toMillis(context.remainingNanos()) + 2);
        }
        TransactionSynchronizationManager.bindResource(key, resource);
    }

    void hasBegun() {
        if (execution != null) {
            execution.listeners.afterBegin(null);
        }
    }

    /** Undoes a beginning that failed at any point. */
    void abandon(Throwable failure) {
        Quietly.run("Rolling back after a failed begin", physical::rollback);
        Quietly.run("Releasing after a failed begin", physical::release);
        if (execution != null) {
            execution.listeners.beginFailed(failure);
        }
    }

    /** The same handle each time, since Spring tells the transaction's connection by its identity. */
    Connection connection() {
        try {
            if (handle == null || handle.isClosed()) {
                handle = beneath != null ? beneath.connection() : backend.connections.of(jdbc);
            }
            return handle;
        } catch (SQLException failure) {
            throw new CannotGetJdbcConnectionException(String.valueOf(failure.getMessage()), failure);
        }
    }

    /** Keeps a post-commit listener of Hibernate's that opens a scope from needing two connections. */
    void giveBackIfEnded() {
        if (beneath != null && beneath.hasEnded() && !holder.isOpen() && session != null && !session.isReading()) {
            beneath.giveBack();
        }
    }

    void keepSessionForOuterCallbacks() {
        if (session != null) {
            session.keepForOuterCallbacks();
        }
    }

    void spoil(Throwable failure) {
        spoiledBy = Failures.first(spoiledBy, failure);
    }

    @Override
    public @Nullable Throwable abortCause() {
        Throwable cause = spoiledBy != null ? spoiledBy : physical.abortCause();
        if (cause == null && holder.isRollbackOnly() && context.remainingNanos() > 0) {
            return new UnexpectedRollbackException("A scope of another manager on the same DataSource rolled back");
        }
        return cause;
    }

    @Override
    public void flush() {
        MyBatisSessions.flush();
        if (session != null) {
            session.flush();
        }
    }

    @Override
    public void flushForCommit() {
        if (execution != null) {
            execution.listeners.beforeCommit();
        }
        if (session != null) {
            session.flushForCommit(context.isReadOnly() && !dropsQueuedWrites);
        }
        MyBatisSessions.flush();
    }

    @Override
    public void commit() throws CommitFailedException {
        try {
            physical.commit();
        } catch (CommitFailedException failure) {
            if (execution != null) {
                execution.failure = failure.isRolledBack() ? null : failure.getCause();
            }
            throw failure;
        }
    }

    @Override
    public void rollback() throws Exception {
        if (execution != null) {
            execution.listeners.beforeRollback();
        }
        try {
            physical.rollback();
        } catch (Exception failure) {
            if (execution != null) {
                execution.failure = failure;
            }
            throw failure;
        }
    }

    @Override
    public void release() throws Exception {
        physical.release();
    }

    /** The session stays open for the callbacks, which may load lazily. */
    void ended(TransactionOutcome outcome, @Nullable LazyHolder callbacks) {
        if (execution != null) {
            execution.outcome = outcome;
        }
        if (session != null) {
            session.ended(outcome == TransactionOutcome.COMMITTED, callbacks);
        }
    }

    void close() {
        if (session != null) {
            session.close();
        }
        if (execution != null) {
            execution.tellOutcome();
        }
    }

    @Override
    public BackendSavepoint createSavepoint(int depth) throws Exception {
        latestSavepoint = new SpringSavepoint(physical.createSavepoint(depth), holder, relay);
        latestSavepoint.announce();
        return latestSavepoint;
    }

    SpringSavepoint latestSavepoint() {
        return Objects.requireNonNull(latestSavepoint);
    }

    @Override
    public boolean supportsSavepoints() {
        return physical.supportsSavepoints();
    }

    @Override
    public boolean isConflict(Throwable failure) {
        return physical.isConflict(failure);
    }

    @Override
    public void suspend() throws Exception {
        physical.suspend();
    }

    @Override
    public void resume() throws Exception {
        physical.resume();
    }

    /**
     * Another manager on the same pool suspends a transaction by unbinding its holder. Hibernate's post-commit listeners
     * find it still bound, and must not join it.
     */
    @Override
    public boolean isOnThread() {
        boolean seen = justSeenOnThread;
        justSeenOnThread = false;
        return (seen || TransactionSynchronizationManager.getResource(backend.pool) == holder)
                && (beneath == null || !beneath.hasEnded());
    }

    @Override
    public String heldResources() {
        return physical.heldResources();
    }
}
