package dev.txweave.internal.rules;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.TransactionDefinition;
import org.jspecify.annotations.Nullable;

/** The seven propagations. */
public final class PropagationTable {

    private PropagationTable() {}

    /**
     * The kind of scope that a call gets, or null if it is refused.
     *
     * @param running whether the call finds a physical transaction
     * @param inEmptyScope whether it finds a stretch with none, whose callbacks it can share
     */
    public static @Nullable ScopeKind kindOf(TransactionDefinition definition, boolean running, boolean inEmptyScope) {
        ScopeKind withoutTransaction = inEmptyScope ? ScopeKind.JOINED : ScopeKind.EMPTY;
        return switch (definition.propagation()) {
            case REQUIRED -> running ? ScopeKind.JOINED : ScopeKind.NEW;
            case REQUIRES_NEW -> ScopeKind.NEW;
            case NESTED -> running ? ScopeKind.NESTED : ScopeKind.NEW;
            case SUPPORTS -> running ? ScopeKind.JOINED : withoutTransaction;
            case NOT_SUPPORTED -> withoutTransaction;
            case MANDATORY -> running ? ScopeKind.JOINED : null;
            case NEVER -> running ? null : withoutTransaction;
        };
    }

    /**
     * The exception of a call that is refused.
     *
     * @param runningName the name of the transaction that it found, if any
     * @param where where the engine looked for one, such as "on this thread"
     */
    public static RuntimeException refusal(String scopeName, @Nullable String runningName, String where) {
        return new IllegalTransactionStateException(
                runningName == null
                        ? scopeName + " is MANDATORY, but its manager has no transaction " + where + ", so"
                                + " it did not run. Call it from a transactional method, or make it REQUIRED."
                        : scopeName + " is NEVER, but the transaction of " + runningName + " is running,"
                                + " so it did not run. Call it outside that transaction, or make it NOT_SUPPORTED.");
    }
}
