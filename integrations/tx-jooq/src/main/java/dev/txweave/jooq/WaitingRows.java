package dev.txweave.jooq;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.Propagation;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionManager;
import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionStatus;
import dev.txweave.TransactionSynchronization;
import dev.txweave.UnexpectedRollbackException;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import org.jooq.exception.DataAccessException;
import org.jspecify.annotations.Nullable;

/** The rows that {@code batched} holds back in one transaction, or outside any. None crosses a scope's boundary. */
final class WaitingRows implements TransactionSynchronization {
    /** Read-only, so that it can join any transaction. */
    private static final TransactionDefinition JOIN = TransactionDefinition.builder()
            .name("DSLContext.batched")
            .propagation(Propagation.SUPPORTS)
            .readOnly(true)
            .build();

    /** Null outside any transaction. */
    private final @Nullable TransactionManager manager;

    private @Nullable PreparedStatement waiting;

    /** Whether the last flush may be over, so that a row which waited would be lost. */
    private boolean committing;

    private volatile boolean ended;

    private WaitingRows(@Nullable TransactionManager manager) {
        this.manager = manager;
    }

    static WaitingRows outsideTransactions() {
        return new WaitingRows(null);
    }

    /**
     * Those of the thread's transaction, or null if it has none. The current scope does not tell, since a container can
     * begin or suspend a transaction behind it. Opening a scope does.
     */
    static @Nullable WaitingRows ofTransaction(TransactionManager manager) {
        TransactionStatus probe = manager.begin(JOIN);
        try {
            return probe.isActive()
                    ? probe.resource(WaitingRows.class, WaitingRows.class).orElseGet(() -> bind(manager, probe))
                    : null;
        } finally {
            try {
                manager.commit(probe);
            } catch (UnexpectedRollbackException ignored) {
                // Failing early in a doomed transaction is for the application's scopes.
            }
        }
    }

    private static WaitingRows bind(TransactionManager manager, TransactionStatus status) {
        WaitingRows rows = new WaitingRows(manager);
        status.register(rows);
        status.bindResource(WaitingRows.class, rows);
        try {
            status.beforeCommit(() -> {});
        } catch (IllegalTransactionStateException pastThatPhase) {
            rows.committing = true;
        }
        return rows;
    }

    boolean isEmpty() {
        return waiting == null;
    }

    boolean hasEnded() {
        return ended;
    }

    /** Adds the row that is bound to the statement. */
    void add(PreparedStatement statement) throws SQLException {
        if (!statement.equals(waiting)) {
            send();
        }
        statement.addBatch();
        waiting = statement;
        if (committing) {
            send();
        }
    }

    int[] send() throws SQLException {
        PreparedStatement statement = waiting;
        waiting = null;
        try {
            return statement == null ? new int[0] : statement.executeBatch();
        } catch (SQLException | RuntimeException failure) {
            doom(failure);
            throw failure;
        }
    }

    /** The calls that added the rows have returned normally, so whoever catches the failure must not commit the rest. */
    @SuppressWarnings("ReferenceEquality")
    private void doom(Exception failure) {
        if (manager == null) {
            return;
        }
        try {
            manager.run(JOIN, status -> {
                status.setRollbackOnly();
                throw failure;
            });
        } catch (Exception thrown) {
            if (thrown != failure) {
                failure.addSuppressed(thrown);
            }
        }
    }

    static DataAccessException failed(SQLException failure) {
        return new DataAccessException("The statements that batched() held back failed: " + failure, failure);
    }

    /** First, so that other callbacks see the rows. */
    @Override
    public int order() {
        return Integer.MIN_VALUE;
    }

    @Override
    public void flush() {
        try {
            send();
        } catch (SQLException failure) {
            throw failed(failure);
        }
    }

    @Override
    public void suspend() {
        flush();
    }

    @Override
    public void beforeSavepoint() {
        flush();
    }

    @Override
    public void beforeSavepointRelease() {
        flush();
    }

    /** Nothing waited at the savepoint, so whatever waits now is undone work. */
    @Override
    public void afterSavepointRollback() {
        PreparedStatement statement = waiting;
        waiting = null;
        try {
            if (statement != null) {
                statement.clearBatch();
            }
        } catch (SQLException failure) {
            throw new DataAccessException("The statements that batched() held back were not dropped", failure);
        }
    }

    @Override
    public void beforeCommit(boolean readOnly) {
        flush();
    }

    @Override
    public void flushForCommit() {
        committing = true;
        flush();
    }

    @Override
    public void afterCompletion(TransactionOutcome outcome) {
        ended = true;
    }
}
