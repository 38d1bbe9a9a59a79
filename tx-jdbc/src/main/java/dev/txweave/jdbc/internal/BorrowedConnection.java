package dev.txweave.jdbc.internal;

import dev.txweave.jdbc.internal.sql.Settings;
import dev.txweave.spi.TransactionContext;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import org.jspecify.annotations.Nullable;

/**
 * A pool's connection on loan to one transaction. It runs txweave's own SQL, and goes back as it came or not at all.
 * {@link Session} extends it so that a transaction allocates one object, not two.
 */
abstract class BorrowedConnection implements Settings<SQLException> {
    final Product product;
    final Connection connection;
    final TransactionContext context;

    private @Nullable Undo undo;
    private boolean turnedOffAutoCommit;

    /** Puts back one setting. */
    interface Restore {
        void run() throws SQLException;
    }

    private record Undo(Restore restore, @Nullable Undo earlier) {}

    BorrowedConnection(Product product, Connection connection, TransactionContext context) {
        this.product = product;
        this.connection = connection;
        this.context = context;
    }

    final boolean isEnlisted() {
        return product.database.isEnlisted();
    }

    final void turnOffAutoCommit() throws SQLException {
        if (!isEnlisted() && connection.getAutoCommit()) {
            turnedOffAutoCommit = true;
            connection.setAutoCommit(false);
        }
    }

    /** Call this before the change is made, which can fail and still take effect. */
    final void onRelease(Restore restore) {
        undo = new Undo(restore, undo);
    }

    /** Restoring auto-commit commits, so only a connection whose transaction has ended for certain is fit. */
    final void handBack(boolean fit) {
        boolean returned = false;
        try {
            if (fit) {
                restore();
                connection.close();
                returned = true;
            }
        } catch (SQLException | RuntimeException failure) {
            Log.LOG.warn(
                    "The connection of {} could not be reset, and is discarded. The transaction's outcome stands.",
                    context.name(),
                    failure);
        } finally {
            if (!returned) {
                product.database.discard(connection);
            }
        }
    }

    private void restore() throws SQLException {
        if (turnedOffAutoCommit) {
            connection.setAutoCommit(true);
        }
        for (Undo change = undo; change != null; change = change.earlier()) {
            change.restore().run();
        }
    }

    /** Past the pool, whose SQL filter is meant for the application. A pool that enlists has to see each statement. */
    final Statement ownStatement() throws SQLException {
        return (isEnlisted() ? connection : Pools.beneath(connection)).createStatement();
    }

    final void execute(String sql) throws SQLException {
        try (Statement statement = ownStatement()) {
            statement.execute(sql);
        }
    }

    @Override
    public final String answerTo(String query) throws SQLException {
        return Pools.answerTo(ownStatement(), query);
    }

    final int queryInt(String sql) throws SQLException {
        try (Statement statement = ownStatement()) {
            statement.setFetchSize(0);
            try (ResultSet row = statement.executeQuery(sql)) {
                if (!row.next()) {
                    throw new SQLException("No row came from " + sql);
                }
                return row.getInt(1);
            }
        }
    }
}
