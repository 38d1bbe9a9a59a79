package dev.txweave.jdbi;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.NestedTransactionNotSupportedException;
import dev.txweave.TransactionManager;
import dev.txweave.TransactionSavepoint;
import dev.txweave.TransactionStatus;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Makes a handle's savepoints the manager's, so that other libraries' batches and caches follow them. Each method
 * returns false if the savepoint is left to the connection.
 */
final class NamedSavepoints {
    private record Named(TransactionSavepoint savepoint, TransactionStatus scope) {}

    private final TransactionManager manager;
    private final ThreadTransaction transaction;
    private final Connection connection;
    private final Map<String, Named> byName = new HashMap<>();

    NamedSavepoints(TransactionManager manager, ThreadTransaction transaction, Connection connection) {
        this.connection = connection;
        this.manager = manager;
        this.transaction = transaction;
    }

    boolean create(String name) {
        byName.remove(name);
        TransactionStatus scope = scope();
        // The manager makes none in a doomed transaction, where there is nothing left to protect.
        if (scope == null || scope.isRollbackOnly()) {
            return false;
        }
        try {
            byName.put(name, new Named(scope.createSavepoint(), scope));
            return true;
        } catch (NestedTransactionNotSupportedException none) {
            return false;
        }
    }

    boolean rollBackTo(String name) {
        Named named = byName.remove(name);
        if (named == null) {
            return false;
        }
        try {
            scopeFor(named).rollbackToSavepoint(named.savepoint());
            return true;
        } catch (IllegalTransactionStateException unreachable) {
            // Work that the code wanted gone is still there.
            doom();
            throw unreachable;
        }
    }

    boolean release(String name) {
        Named named = byName.remove(name);
        if (named != null) {
            scopeFor(named).releaseSavepoint(named.savepoint());
        }
        return named != null;
    }

    /** The connection refuses a rollback, and dooms its transaction even while that is suspended. */
    private void doom() {
        try {
            connection.rollback();
        } catch (SQLException expected) {
            // The caller hears of the savepoint instead.
        }
    }

    /** Outside the handle's transaction it is the one that made the savepoint, which then says why it cannot serve. */
    private TransactionStatus scopeFor(Named named) {
        return Objects.requireNonNullElse(scope(), named.scope());
    }

    private @Nullable TransactionStatus scope() {
        return transaction.isSameAs(ThreadTransaction.find(manager))
                ? manager.currentStatus().filter(transaction::contains).orElse(null)
                : null;
    }
}
