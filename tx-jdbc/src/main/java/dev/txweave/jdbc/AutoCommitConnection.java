package dev.txweave.jdbc;

import dev.txweave.TransactionManager;
import dev.txweave.TransactionStatus;
import dev.txweave.jdbc.internal.Pools;
import dev.txweave.jdbc.internal.sql.Dialect;
import dev.txweave.jdbc.internal.sql.Settings;
import dev.txweave.jdbc.internal.sql.SqlKind;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** A connection that was taken outside any transaction. It is the caller's own, until a transaction begins. */
final class AutoCommitConnection extends GuardedConnection implements Settings<SQLException> {
    /** Labels a scope that an integration opens for its own ends where the application has opened none. */
    private static final String NOT_THE_APPLICATIONS = "txweave.unscoped";

    private final TransactionAwareDataSource source;

    /** Whether another framework manages the connection, so that only the refusal of writes applies. */
    private final boolean foreign;

    private final boolean cameWithAutoCommit;
    private boolean closed;

    /** Whether auto-commit is on only because txweave turned it on, so that the code may believe it to be off. */
    private boolean imposed;

    /** Whether a write has committed that the code may believe it can still roll back. */
    private boolean wroteUnawares;

    /** Whether the code has begun or ended a transaction in SQL, which auto-commit mode does not show. */
    private boolean controlsInSql;

    private @Nullable Dialect dialect;

    AutoCommitConnection(
            Connection delegate, TransactionAwareDataSource source, boolean foreign, boolean cameWithAutoCommit) {
        super(delegate);
        this.source = source;
        this.foreign = foreign;
        this.cameWithAutoCommit = cameWithAutoCommit;
        imposed = !cameWithAutoCommit;
    }

    /** Turns auto-commit on, or else a pool that has it off would drop the caller's writes at {@code close}. */
    static Connection open(Connection borrowed, TransactionAwareDataSource source) throws SQLException {
        try {
            boolean autoCommit = borrowed.getAutoCommit();
            if (!autoCommit) {
                borrowed.setAutoCommit(true);
            }
            return new AutoCommitConnection(borrowed, source, false, autoCommit);
        } catch (Throwable failure) {
            source.primary.discard(borrowed);
            throw failure;
        }
    }

    @Override
    void check() throws SQLException {
        if (closed) {
            throw Refusals.closed();
        }
    }

    @Override
    SQLException failed(SQLException failure) {
        return failure;
    }

    @Override
    void beforeWork(SqlKind kind) throws SQLException {
        if (!foreign && source.current.get() instanceof JdbcTransaction transaction) {
            throw Refusals.takenOutside(transaction.context());
        }
        if (kind.endsTransaction()) {
            controlsInSql = true;
        } else if (kind != SqlKind.READ) {
            if (!foreign) {
                source.writes.checkWrite(
                        !controlsInSql && delegate.getAutoCommit(),
                        kind == SqlKind.WRITE || kind == SqlKind.DEFINITION);
            }
            if (source.refusesWrites && !isInScope()) {
                throw Refusals.outsideScopes();
            }
        }
        if (!imposed) {
            return;
        }
        if (kind == SqlKind.ROLLBACK) {
            rollback();
        } else if (kind == SqlKind.CONTROL) {
            imposed = false;
        } else if (kind != SqlKind.READ) {
            wroteUnawares = true;
        }
    }

    /** A scope whose transaction has ended, as in an after-commit callback, is no longer open. */
    private boolean isInScope() {
        TransactionManager manager = source.manager;
        TransactionStatus scope =
                manager == null ? null : manager.currentStatus().orElse(null);
        return scope != null && !scope.isCompleted() && !scope.labels().contains(NOT_THE_APPLICATIONS);
    }

    @Override
    SqlKind classify(@Nullable String sql) {
        if (sql == null) {
            return SqlKind.OTHER;
        }
        try {
            if (dialect == null) {
                dialect = source.primary.dialectOf(delegate);
            }
            SqlKind kind = dialect.classify(sql, this);
            boolean steers = kind.endsTransaction();
            if (kind == SqlKind.WRITE || (!source.refusesWrites && (steers || kind == SqlKind.READ))) {
                return kind;
            }
            SqlKind stored = dialect.classifyStorage(sql, this);
            if (steers && stored != SqlKind.READ) {
                // A statement has one kind, and the write must not hide behind a COMMIT.
                controlsInSql = true;
                imposed = false;
            }
            return steers && stored == SqlKind.READ ? kind : stored;
        } catch (SQLException cannotTell) {
            return SqlKind.OTHER;
        }
    }

    @Override
    public String answerTo(String query) throws SQLException {
        return Pools.answerTo(Pools.beneath(delegate).createStatement(), query);
    }

    @Override
    boolean isWrite(SqlKind kind) {
        return source.refusesWrites ? kind != SqlKind.READ && !kind.endsTransaction() : super.isWrite(kind);
    }

    @Override
    public void setAutoCommit(boolean autoCommit) throws SQLException {
        super.setAutoCommit(autoCommit);
        imposed = false;
    }

    /** Some drivers refuse this in auto-commit mode, though the work is committed as the code wants. */
    @Override
    public void commit() throws SQLException {
        if (imposed) {
            check();
        } else {
            super.commit();
        }
        wroteUnawares = false;
    }

    @Override
    public void rollback() throws SQLException {
        if (!imposed) {
            super.rollback();
            return;
        }
        check();
        if (wroteUnawares) {
            wroteUnawares = false;
            throw Refusals.alreadyCommitted();
        }
    }

    @Override
    public void close() throws SQLException {
        if (closed) {
            return;
        }
        closed = true;
        try {
            if (!cameWithAutoCommit) {
                delegate.setAutoCommit(false);
            }
        } catch (SQLException | RuntimeException cannotRestore) {
            source.primary.discard(delegate);
            return;
        }
        delegate.close();
    }

    @Override
    public boolean isClosed() throws SQLException {
        return closed || delegate.isClosed();
    }

    @Override
    public boolean isValid(int timeout) throws SQLException {
        return !closed && delegate.isValid(timeout);
    }

    @Override
    public void abort(Executor executor) throws SQLException {
        if (!closed) {
            delegate.abort(executor);
        }
    }
}
