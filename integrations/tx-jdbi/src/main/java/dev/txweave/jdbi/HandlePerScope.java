package dev.txweave.jdbi;

import dev.txweave.TransactionManager;
import dev.txweave.TransactionStatus;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jdbi.v3.core.HandleScope;
import org.jdbi.v3.core.extension.HandleSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Reuses a callback's handle only in the scope that opened it. Jdbi's own choice is the whole thread, which would give
 * a REQUIRES_NEW method the suspended transaction's connection.
 */
final class HandlePerScope implements HandleScope {
    private final TransactionManager manager;

    /** One for each Jdbi, and removed when it is empty. All work with no transaction shares the empty key. */
    @SuppressWarnings("ThreadLocalUsage")
    private final ThreadLocal<@Nullable Map<Optional<TransactionStatus>, HandleSupplier>> open = new ThreadLocal<>();

    HandlePerScope(TransactionManager manager) {
        this.manager = manager;
    }

    @Override
    public @Nullable HandleSupplier get() {
        Map<Optional<TransactionStatus>, HandleSupplier> byScope = open.get();
        return byScope == null ? null : byScope.get(currentScope());
    }

    @Override
    public void set(HandleSupplier supplier) {
        Map<Optional<TransactionStatus>, HandleSupplier> byScope = open.get();
        if (byScope == null) {
            byScope = new HashMap<>();
            open.set(byScope);
        }
        byScope.put(currentScope(), supplier);
    }

    @Override
    public void clear() {
        Map<Optional<TransactionStatus>, HandleSupplier> byScope = open.get();
        if (byScope == null) {
            return;
        }
        byScope.remove(currentScope());
        if (byScope.isEmpty()) {
            open.remove();
        }
    }

    private Optional<TransactionStatus> currentScope() {
        return manager.currentStatus().filter(TransactionStatus::isActive);
    }
}
