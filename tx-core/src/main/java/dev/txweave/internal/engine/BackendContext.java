package dev.txweave.internal.engine;

import dev.txweave.Isolation;
import dev.txweave.TransactionDefinition;
import dev.txweave.internal.hosting.Companion;
import dev.txweave.internal.rules.Deadline;
import dev.txweave.internal.rules.Failures;
import dev.txweave.spi.TransactionContext;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * What a back end may ask about a transaction that the engine begins on it. It extends the transaction, where a wrapper
 * would cost each one a second object.
 */
final class BackendContext extends Transaction implements TransactionContext {

    BackendContext(Manager manager, TransactionDefinition definition, @Nullable Deadline deadline) {
        super(manager, definition, deadline);
    }

    /** Begins the transaction, if there is to be one. Returns the framework's side of it, if there is a framework. */
    @Nullable
    Companion begin(boolean physical) {
        try {
            if (manager.hosted != null) {
                Companion companion = manager.hosted.open(this, physical);
                if (physical) {
                    start(Objects.requireNonNull(companion.physical()));
                }
                return companion;
            }
            if (physical) {
                start(manager.backend.begin(this));
            }
            return null;
        } catch (Exception failure) {
            throw Failures.cannotBegin(name(), failure);
        }
    }

    @Override
    public String scopeName() {
        Scope scope = ScopeStack.innermostIn(this);
        return scope != null ? scope.name() : name();
    }

    @Override
    public boolean isReadOnly() {
        return definition().isReadOnly();
    }

    @Override
    public OptionalInt isolationLevel() {
        Isolation isolation = definition().isolation();
        if (isolation == Isolation.DEFAULT) {
            return OptionalInt.empty();
        }
        return OptionalInt.of(
                switch (isolation) {
                    case READ_UNCOMMITTED -> Connection.TRANSACTION_READ_UNCOMMITTED;
                    case READ_COMMITTED -> Connection.TRANSACTION_READ_COMMITTED;
                    case REPEATABLE_READ -> Connection.TRANSACTION_REPEATABLE_READ;
                    default -> Connection.TRANSACTION_SERIALIZABLE;
                });
    }

    @Override
    public void checkDeadline() {
        if (deadline != null && deadline.hasPassed()) {
            throw deadline.exceededBy(name(), null);
        }
    }

    @Override
    public List<String> suspendedTransactions() {
        List<String> descriptions = new ArrayList<>();
        for (Scope scope = ScopeStack.innermost(); scope != null; scope = scope.outer) {
            Transaction waiting = scope.suspended;
            if (waiting != null && waiting.manager == manager && waiting.isPhysical()) {
                descriptions.add(
                        0, waiting.name() + " holds " + waiting.backend().heldResources());
            }
        }
        return descriptions;
    }
}
