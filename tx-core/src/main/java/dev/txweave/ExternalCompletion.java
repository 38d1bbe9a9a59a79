package dev.txweave;

import dev.txweave.spi.ExternalTransaction;
import org.jspecify.annotations.Nullable;

/** Carries scopes' callbacks to the real end of a transaction that a container owns. */
final class ExternalCompletion implements ExternalTransaction.Completion {
    private static final TransactionDefinition DEFINITION =
            TransactionDefinition.builder().name("(container)").build();

    private final Transaction transaction;

    private ExternalCompletion(Engine engine, ExternalTransaction external) {
        transaction = new Transaction(engine, DEFINITION, null);
        transaction.start(external, null);
    }

    /** The container's transaction on this thread: the same object for every scope that meets it. */
    static @Nullable Transaction find(Engine engine, TransactionDefinition caller) {
        try {
            ExternalTransaction external = engine.backend.findExternal();
            if (external == null) {
                return null;
            }
            if (external.attached() instanceof ExternalCompletion known) {
                return known.transaction;
            }
            ExternalCompletion completion = new ExternalCompletion(engine, external);
            external.attach(completion);
            return completion.transaction;
        } catch (Exception failure) {
            throw Failures.cannotBegin(caller.name(), failure);
        }
    }

    @Override
    public void beforeCommit() {
        Scope scope = openScope();
        try {
            Throwable problem = Completion.runBeforePhases(scope, false);
            if (problem == null && scope.isRollbackOnly()) {
                problem = Doom.requestedBy("a before-commit callback").unexpectedBy(transaction.name());
            }
            if (problem != null) {
                Failures.rethrow(problem);
            }
        } finally {
            ScopeEnding.close(scope);
        }
    }

    @Override
    public void committed() {
        ended(TransactionOutcome.COMMITTED);
    }

    @Override
    public void rolledBack() {
        ended(TransactionOutcome.ROLLED_BACK);
    }

    @Override
    public void outcomeUnknown() {
        ended(TransactionOutcome.UNKNOWN);
    }

    private void ended(TransactionOutcome outcome) {
        boolean beforePhasesRan = transaction.isPastBeforeCommit();
        transaction.advance(Transaction.Phase.AFTER_COMPLETION);
        Scope scope = openScope();
        try {
            if (!beforePhasesRan) {
                // A container gives no notice of a rollback, so this phase can only come late.
                transaction.callbacks().beforeCompletion();
            }
            Throwable problem = Completion.runAfterPhases(transaction, outcome);
            if (problem != null) {
                Story.ignored("An after-commit callback", transaction.name(), problem);
            }
        } finally {
            ScopeEnding.close(scope);
        }
    }

    /** Gives the callbacks a current scope, on whichever thread the container ends the transaction. */
    private Scope openScope() {
        Scope scope = ScopeStack.ofThread().push();
        scope.open(transaction.engine, DEFINITION, null, Scope.Kind.JOINED, transaction);
        return scope;
    }
}
