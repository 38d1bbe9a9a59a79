package dev.txweave.jdbc;

import dev.txweave.jdbc.internal.UnreadResults;
import dev.txweave.jdbc.internal.sql.SqlKind;
import dev.txweave.spi.TransactionContext;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import org.jspecify.annotations.Nullable;

/** The rules of every statement, prepared and callable ones included: what may run, and for how long. */
class GuardedStatement extends ForwardingStatement {
    private static final int UNREAD = -1;
    private static final long NANOS_PER_SECOND = 1_000_000_000L;

    /** Drivers turn the timeout into an {@code int} of milliseconds. */
    private static final int LONGEST_TIMEOUT = Integer.MAX_VALUE / 1000;

    private final GuardedConnection connection;

    /** The prepared SQL's kind, or the weightiest in the batch. */
    private SqlKind kind;

    /** Whether texts have been added to the batch, and whether one is a write, which a weightier one would hide. */
    private boolean queuesTexts;

    private boolean queuesWrite;

    /** The timeout that the statement would have without the transaction's. */
    private int ownTimeout = UNREAD;

    /** Whether it may have unread results. Some drivers crash if one that has none is asked for more. */
    private boolean hasResults;

    private boolean executing;
    private boolean limited;
    private boolean closed;
    private @Nullable GuardedStatement earlier;
    private @Nullable GuardedStatement later;

    GuardedStatement(GuardedConnection connection, Statement delegate, SqlKind kind) {
        super(delegate);
        this.connection = connection;
        this.kind = kind;
    }

    @Override
    final GuardedConnection connection() {
        return connection;
    }

    @Override
    final Statement statement() {
        return this;
    }

    @Override
    public final Connection getConnection() throws SQLException {
        check();
        return connection;
    }

    @Override
    final void beforeExecute(@Nullable String sql) throws SQLException {
        check();
        admit(connection.classify(sql), false);
    }

    final void beforeExecute() throws SQLException {
        check();
        admit(kind, false);
    }

    @Override
    final void beforeBatch() throws SQLException {
        check();
        if (queuesWrite) {
            connection.beforeWork(SqlKind.WRITE);
        }
        admit(kind, true);
        forgetQueuedTexts();
    }

    @Override
    public final void clearBatch() throws SQLException {
        super.clearBatch();
        forgetQueuedTexts();
    }

    private void forgetQueuedTexts() {
        if (queuesTexts) {
            kind = SqlKind.READ;
            queuesTexts = false;
            queuesWrite = false;
        }
    }

    private void admit(SqlKind sqlKind, boolean batch) throws SQLException {
        connection.beforeWork(sqlKind);
        JdbcTransaction transaction = connection.transaction();
        if (transaction == null) {
            return;
        }
        try {
            if (hasResults) {
                hasResults = false;
                transaction.session().beforeRerun(delegate);
            }
            if (transaction.context().hasDeadline()) {
                int seconds = timeoutWithin(transaction.context());
                limited = true;
                transaction.session().limit(delegate, seconds);
            }
            transaction.session().beforeExecute(delegate, batch);
        } catch (SQLException failure) {
            throw failed(failure);
        }
        executing = true;
        hasResults = !batch;
    }

    @Override
    final SQLException failed(SQLException failure) {
        hasResults &= !executing;
        return super.failed(failure);
    }

    @Override
    final void afterExecute() {
        executing = false;
        JdbcTransaction transaction = connection.transaction();
        if (transaction != null) {
            transaction.session().afterStatement();
        }
    }

    /** In whole seconds, rounded up. The check at commit catches an overrun. */
    private int timeoutWithin(TransactionContext context) throws SQLException {
        if (ownTimeout == UNREAD) {
            ownTimeout = delegate.getQueryTimeout();
        }
        long remaining = Math.max(1, context.remainingNanos());
        int seconds = (int) Math.min(LONGEST_TIMEOUT, (remaining - 1) / NANOS_PER_SECOND + 1);
        return ownTimeout > 0 ? Math.min(ownTimeout, seconds) : seconds;
    }

    @Override
    public final int getQueryTimeout() throws SQLException {
        check();
        JdbcTransaction transaction = connection.transaction();
        return transaction != null && transaction.context().hasDeadline()
                ? timeoutWithin(transaction.context())
                : super.getQueryTimeout();
    }

    @Override
    public final void setQueryTimeout(int seconds) throws SQLException {
        check();
        JdbcTransaction transaction = connection.transaction();
        if (transaction != null) {
            transaction.session().beforeTimeoutChange(delegate);
        }
        super.setQueryTimeout(seconds);
        ownTimeout = seconds;
    }

    @Override
    public final void addBatch(String sql) throws SQLException {
        check();
        SqlKind added = connection.classify(sql);
        if (added.endsTransaction()) {
            connection.beforeWork(added);
        }
        super.addBatch(sql);
        kind = kind.orWeightier(added);
        queuesTexts = true;
        queuesWrite |= connection.isWrite(added);
    }

    /** Legal from any thread. After the end it must not reach the connection, which has a new borrower. */
    @Override
    public final void cancel() throws SQLException {
        if (!closed && !connection.isClosed()) {
            delegate.cancel();
        }
    }

    @Override
    public final boolean isClosed() throws SQLException {
        return closed || connection.isClosed() || delegate.isClosed();
    }

    @Override
    public final void close() throws SQLException {
        if (closed) {
            return;
        }
        JdbcTransaction transaction = connection.transaction();
        if (transaction != null) {
            transaction.checkUsable();
        }
        try {
            closeNow();
        } catch (SQLException failure) {
            throw failed(failure);
        }
    }

    final void closeNow() throws SQLException {
        closed = true;
        connection.statementClosed(this);
        JdbcTransaction transaction = connection.transaction();
        try (Statement closing = delegate) {
            // A pool or driver that caches statements would hand this timeout to their next user.
            if (limited && UnreadResults.isOpen(closing)) {
                closing.setQueryTimeout(ownTimeout);
            }
            if (hasResults && transaction != null) {
                transaction.session().beforeClose(closing);
            }
        }
    }

    final @Nullable GuardedStatement earlier() {
        return earlier;
    }

    final void linkAfter(@Nullable GuardedStatement latest) {
        earlier = latest;
        if (latest != null) {
            latest.later = this;
        }
    }

    final void unlink() {
        if (earlier != null) {
            earlier.later = later;
        }
        if (later != null) {
            later.earlier = earlier;
        }
        earlier = null;
        later = null;
    }
}
