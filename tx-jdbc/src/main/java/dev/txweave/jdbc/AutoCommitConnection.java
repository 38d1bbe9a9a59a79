package dev.txweave.jdbc;

import dev.txweave.jdbc.internal.Database;
import dev.txweave.jdbc.internal.sql.Dialect;
import dev.txweave.jdbc.internal.sql.SqlKind;
import dev.txweave.spi.BackendTransaction;
import dev.txweave.weaving.WeavingGuard;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A connection that was taken outside any transaction. It is the caller's own, until a transaction begins. */
final class AutoCommitConnection extends GuardedConnection {
    /** Of the statements whose effect is not known, those that store nothing. */
    private static final String[] STORE_NOTHING = {"set ", "use ", "desc", "pragma ", "listen ", "unlisten ", "reset "};

    private final Database database;
    private final WeavingGuard writes;
    private final Supplier<? extends @Nullable BackendTransaction> current;
    private final boolean cameWithAutoCommit;
    private boolean closed;

    /** Whether auto-commit is on only because txweave turned it on, so that the code may believe it to be off. */
    private boolean imposed;

    /** Whether a write has committed that the code may believe it can still roll back. */
    private boolean wroteUnawares;

    /** Whether the code has begun or ended a transaction in SQL, which auto-commit mode does not show. */
    private boolean controlsInSql;

    private AutoCommitConnection(
            Connection delegate,
            Database database,
            WeavingGuard writes,
            Supplier<? extends @Nullable BackendTransaction> current,
            boolean cameWithAutoCommit) {
        super(delegate);
        this.database = database;
        this.writes = writes;
        this.current = current;
        this.cameWithAutoCommit = cameWithAutoCommit;
        imposed = !cameWithAutoCommit;
    }

    /** Turns auto-commit on, or else a pool that has it off would drop the caller's writes at {@code close}. */
    static Connection open(
            Connection borrowed,
            Database database,
            WeavingGuard writes,
            Supplier<? extends @Nullable BackendTransaction> current)
            throws SQLException {
        try {
            boolean autoCommit = borrowed.getAutoCommit();
            if (!autoCommit) {
                borrowed.setAutoCommit(true);
            }
            return new AutoCommitConnection(borrowed, database, writes, current, autoCommit);
        } catch (Throwable failure) {
            database.discard(borrowed);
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
        if (current.get() instanceof JdbcTransaction transaction) {
            throw Refusals.takenOutside(transaction.context());
        }
        if (kind.endsTransaction()) {
            controlsInSql = true;
        } else if (kind != SqlKind.READ) {
            writes.checkWrite(
                    !controlsInSql && delegate.getAutoCommit(), kind == SqlKind.WRITE || kind == SqlKind.DEFINITION);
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

    @Override
    SqlKind classify(@Nullable String sql) {
        if (sql == null) {
            return SqlKind.OTHER;
        }
        SqlKind kind = Dialect.STANDARD.classify(sql, query -> "");
        return kind == SqlKind.OTHER && storesNothing(sql.strip()) ? SqlKind.READ : kind;
    }

    private static boolean storesNothing(String sql) {
        int semicolon = sql.indexOf(';');
        for (String start : STORE_NOTHING) {
            if (sql.regionMatches(true, 0, start, 0, start.length())) {
                // MariaDB's SET STATEMENT ... FOR runs any statement.
                return (semicolon < 0 || semicolon == sql.length() - 1)
                        && !sql.regionMatches(true, 4, "statement", 0, 9);
            }
        }
        return false;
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
            database.discard(delegate);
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
