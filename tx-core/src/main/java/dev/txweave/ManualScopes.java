package dev.txweave;

import org.jspecify.annotations.Nullable;

/** The {@code begin}, {@code commit} and {@code rollback} door, where nothing but checks keeps the calls paired. */
final class ManualScopes {

    private ManualScopes() {}

    static TransactionStatus begin(Engine engine, TransactionDefinition definition) {
        if (definition.retries() > 0) {
            throw new IllegalTransactionStateException(definition.name() + " asks for retries, but begin() has no"
                    + " body to run again, so nothing began. Use execute() or run(), or set no retries.");
        }
        Scope scope = engine.open(ScopeStack.ofThread(), definition, null);
        scope.awaitsManualEnd = true;
        return scope.status();
    }

    static void end(Engine engine, TransactionStatus status, boolean rollBack) {
        String operation = rollBack ? "rollback" : "commit";
        Scope scope = status.openScope(operation);
        String fault = faultInEnding(engine, scope);
        if (fault != null) {
            throw new IllegalTransactionStateException(
                    operation + " was called for " + scope.name() + " and changed nothing, because " + fault);
        }
        scope.awaitsManualEnd = false;
        ScopeEnding.end(scope, null, null, rollBack);
    }

    private static @Nullable String faultInEnding(Engine engine, Scope scope) {
        if (scope.engine() != engine) {
            return "another manager began it. Call it on that manager.";
        }
        if (!scope.awaitsManualEnd) {
            return "that scope is already ending, or ends by itself when its method or callback does. To undo its"
                    + " work, call setRollbackOnly().";
        }
        // Scopes that were opened by hand can be rolled back from under their owner. Running methods cannot.
        for (Scope inner = scope.stack.top(); inner != null && inner != scope; inner = inner.outer) {
            if (!inner.awaitsManualEnd) {
                return inner.name() + " is still running inside it. End it after that has returned.";
            }
        }
        return null;
    }
}
