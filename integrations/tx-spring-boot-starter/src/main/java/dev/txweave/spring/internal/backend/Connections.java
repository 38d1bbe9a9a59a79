package dev.txweave.spring.internal.backend;

import dev.txweave.TransactionManager;
import dev.txweave.jdbc.JdbcBackend;
import dev.txweave.jdbc.JdbcTransactionManager;
import dev.txweave.jdbc.internal.PoolAccess;
import dev.txweave.spi.BackendTransaction;
import dev.txweave.spi.TransactionContext;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Objects;
import java.util.function.Consumer;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** The way from Spring's libraries to one pool, through the guards of tx-jdbc. */
public final class Connections {
    /** As the application knows it, and so the key of its holders. */
    final DataSource pool;

    private final JdbcBackend jdbc;
    private final @Nullable PoolGuard guard;
    private @Nullable DataSource autoCommit;
    private @Nullable PoolAccess access;

    public Connections(DataSource pool, boolean refusesWrites, Consumer<JdbcTransactionManager.Builder> options) {
        this.pool = pool;
        guard = refusesWrites ? PoolGuard.of(pool) : null;
        JdbcTransactionManager.Builder builder = JdbcTransactionManager.builder(
                        KeptOpen.ifAskedBy(guard == null ? pool : guard.beneath(pool)))
                .refuseWritesOutsideScopes(refusesWrites);
        options.accept(builder);
        jdbc = new JdbcBackend(builder);
    }

    /** The last step of making a manager, whose scopes permit writes. */
    void serve(TransactionManager manager) {
        autoCommit = jdbc.dataSource(manager, () -> null);
        access = (PoolAccess) autoCommit;
        if (guard != null) {
            guard.serve(manager, pool, access());
        }
    }

    BackendTransaction begin(TransactionContext context) {
        BackendTransaction transaction = jdbc.begin(context);
        // In Spring, an outer entity may load lazily inside REQUIRES_NEW.
        access().letWorkWhileSuspended(transaction);
        return transaction;
    }

    /** A handle to the connection of any transaction, even a suspended one. */
    Connection of(BackendTransaction transaction) throws SQLException {
        try {
            return access().handleOf(transaction);
        } catch (dev.txweave.TransactionException failure) {
            throw Namesakes.inBody(failure);
        }
    }

    /** A connection that commits each statement, whatever the pool's own mode. */
    Connection autoCommitting() throws SQLException {
        return Objects.requireNonNull(autoCommit).getConnection();
    }

    /** The connection that the application's pool would give. The wait is refused if it would be a deadlock. */
    Connection borrow() throws SQLException {
        Connection connection = access().borrow();
        return guard == null ? connection : guard.guard(connection);
    }

    private PoolAccess access() {
        return Objects.requireNonNull(access);
    }
}
