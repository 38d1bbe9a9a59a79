package dev.txweave.internal.engine;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.TransactionDefinition;
import org.jspecify.annotations.Nullable;

/** The scopes of {@code begin}, {@code commit} and {@code rollback}, which nothing but checks keeps paired. */
public final class ManualScopes {

    private ManualScopes() {}

    public static Scope begin(Manager manager, TransactionDefinition definition) {
        if (definition.retries() > 0) {
            throw new IllegalTransactionStateException(definition.name() + " asks for retries, but begin() has no"
                    + " body to run again, so nothing began. Use execute() or run(), or set no retries.");
        }
        Scope scope = ScopeOpening.open(ScopeStack.ofThread(), manager, definition, null);
        scope.awaitsManualEnd = true;
        return scope;
    }

    public static void end(Manager manager, Scope scope, boolean rollBack) {
        String fault = faultInEnding(manager, scope);
        if (fault != null) {
            throw new IllegalTransactionStateException((rollBack ? "rollback" : "commit") + " was called for "
                    + scope.name() + " and changed nothing, because " + fault);
        }
        scope.awaitsManualEnd = false;
        ScopeEnding.endByHand(scope, rollBack);
    }

    private static @Nullable String faultInEnding(Manager manager, Scope scope) {
        if (scope.manager() != manager) {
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
