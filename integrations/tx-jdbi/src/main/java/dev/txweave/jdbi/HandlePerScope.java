package dev.txweave.jdbi;

import dev.txweave.TransactionManager;
import dev.txweave.TransactionStatus;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import org.jdbi.v3.core.HandleScope;
import org.jdbi.v3.core.extension.HandleSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Reuses a callback's handle only in the scope and the transaction that opened it. Jdbi's own choice is the whole
 * thread, which would give a REQUIRES_NEW method the suspended transaction's connection.
 */
final class HandlePerScope implements HandleScope {
    /** All work with no transaction counts as one scope, the empty one. So does a container's own code. */
    private record Open(
            Optional<TransactionStatus> scope, @Nullable ThreadTransaction transaction, HandleSupplier supplier) {

        boolean isIn(@Nullable ThreadTransaction current) {
            return transaction == null ? current == null : transaction.isSameAs(current);
        }

        boolean hasLostItsTransaction() {
            return transaction != null && !transaction.isActive();
        }
    }

    private final TransactionManager manager;

    /** One for each Jdbi, innermost first, and removed when it is empty. */
    @SuppressWarnings("ThreadLocalUsage")
    private final ThreadLocal<@Nullable Deque<Open>> open = new ThreadLocal<>();

    HandlePerScope(TransactionManager manager) {
        this.manager = manager;
    }

    @Override
    public @Nullable HandleSupplier get() {
        Deque<Open> all = open.get();
        Open found = all == null ? null : current(all);
        return found == null ? null : found.supplier();
    }

    @Override
    public void set(HandleSupplier supplier) {
        Open latest = new Open(currentScope(), ThreadTransaction.find(manager), supplier);
        Deque<Open> all = open.get();
        if (all == null) {
            all = new ArrayDeque<>();
            open.set(all);
        } else {
            all.remove(current(all));
        }
        all.push(latest);
    }

    /** Jdbi also calls this when it could not open a handle, so the innermost one may not be the caller's. */
    @Override
    public void clear() {
        Deque<Open> all = open.get();
        if (all == null) {
            return;
        }
        all.remove(current(all));
        all.removeIf(Open::hasLostItsTransaction);
        if (all.isEmpty()) {
            open.remove();
        }
    }

    private @Nullable Open current(Deque<Open> all) {
        Optional<TransactionStatus> scope = currentScope();
        ThreadTransaction transaction = ThreadTransaction.find(manager);
        return all.stream()
                .filter(candidate -> candidate.scope().equals(scope) && candidate.isIn(transaction))
                .findFirst()
                .orElse(null);
    }

    private Optional<TransactionStatus> currentScope() {
        return manager.currentStatus().filter(TransactionStatus::isActive);
    }
}
