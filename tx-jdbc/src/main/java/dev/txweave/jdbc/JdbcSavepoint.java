package dev.txweave.jdbc;

import dev.txweave.jdbc.internal.Session;
import dev.txweave.spi.BackendSavepoint;
import java.sql.SQLException;
import java.sql.Savepoint;
import org.jspecify.annotations.Nullable;

/** A savepoint that costs nothing until its transaction has a connection. */
final class JdbcSavepoint implements BackendSavepoint {
    private final JdbcTransaction transaction;
    private final int depth;
    private @Nullable Savepoint made;
    private boolean rolledBack;

    JdbcSavepoint(JdbcTransaction transaction, int depth) {
        this.transaction = transaction;
        this.depth = depth;
    }

    void make(Session session) throws SQLException {
        try {
            made = session.setSavepoint(depth);
        } catch (SQLException failure) {
            session.failed(failure);
            throw failure;
        }
    }

    @Override
    public void rollback() throws SQLException {
        if (made == null) {
            transaction.dropDeferredSavepoints(depth + 1);
            return;
        }
        Session session = transaction.session();
        // A lost transaction has taken its savepoints along. It stays lost, and its own error says why.
        if (session.lostTo() == null) {
            try {
                made = session.rollBackTo(made);
            } catch (SQLException failure) {
                session.failed(failure);
                throw failure;
            }
            session.recovered();
            rolledBack = true;
        }
    }

    @Override
    public void release() throws SQLException {
        if (made == null) {
            transaction.dropDeferredSavepoints(depth);
            return;
        }
        Session session = transaction.session();
        if (session.lostTo() == null) {
            try {
                session.releaseSavepoint(made);
            } catch (SQLException failure) {
                session.failed(failure);
                // Some drivers drop a savepoint when they roll back to it, and then refuse to release it.
                if (!rolledBack) {
                    throw failure;
                }
            }
        }
    }
}
