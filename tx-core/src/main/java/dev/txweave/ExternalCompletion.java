package dev.txweave;

import dev.txweave.spi.BackendTransaction;
import dev.txweave.spi.ExternalTransaction;
import org.jspecify.annotations.Nullable;

/** Carries scopes' callbacks to the real end of a transaction that a container owns. */
final class ExternalCompletion implements ExternalTransaction.Completion {
    private static final TransactionDefinition DEFINITION =
            TransactionDefinition.builder().name("(container)").build();

    final Transaction transaction;

    /** Guarded by this, since a container ends a transaction that has timed out on a thread of its own. */
    private int openScopes;

    private @Nullable TransactionOutcome outcome;

    private ExternalCompletion(Engine engine, ExternalTransaction external) {
        transaction = new Transaction(engine, DEFINITION, null);
        transaction.start(external, null);
    }

    /** The container's transaction on this thread, the same for every scope that meets it. Pair with {@link #leave}. */
    static @Nullable ExternalCompletion enter(Engine engine, TransactionDefinition caller) {
        try {
            ExternalTransaction external = engine.backend.findExternal();
            if (external == null) {
                return null;
            }
            if (external.attached() instanceof ExternalCompletion known && known.tryEnter()) {
                return known;
            }
            ExternalCompletion completion = new ExternalCompletion(engine, external);
            completion.tryEnter();
            if (!external.attach(completion)) {
                completion.rolledBack();
            }
            return completion;
        } catch (Exception failure) {
            throw Failures.cannotBegin(caller.name(), failure);
        }
    }

    private synchronized boolean tryEnter() {
        if (outcome != null) {
            return false;
        }
        openScopes++;
        return true;
    }

    /** An end that came while scopes were open is reported now, so that it neither races with them nor misses any. */
    void leave() {
        TransactionOutcome due;
        synchronized (this) {
            due = --openScopes == 0 ? outcome : null;
        }
        if (due != null) {
            report(due);
        }
    }

    @Override
    public void beforeCommit() {
        Scope scope = openScope();
        try {
            Throwable problem = Completion.runBeforePhases(scope, false);
            if (problem == null && scope.isRollbackOnly()) {
                problem = Doom.requestedBy("a before-commit callback", transaction.canNest())
                        .unexpectedBy(transaction.name());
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

    private void ended(TransactionOutcome result) {
        synchronized (this) {
            outcome = result;
            if (openScopes > 0) {
                return;
            }
        }
        report(result);
    }

    /** A container keeps a finished transaction on its thread, where a callback could not begin another. */
    private void report(TransactionOutcome result) {
        BackendTransaction backend = transaction.backend();
        boolean setAside = transaction.hasCallbacks() && backend.isOnThread() && attempt(backend::suspend);
        try {
            runCallbacks(result);
        } finally {
            if (setAside) {
                attempt(backend::resume);
            }
        }
    }

    private interface Step {
        void run() throws Exception;
    }

    private boolean attempt(Step step) {
        try {
            step.run();
            return true;
        } catch (Exception failure) {
            Story.ignored("Setting the container's finished transaction aside", transaction.name(), failure);
            return false;
        }
    }

    private void runCallbacks(TransactionOutcome result) {
        boolean beforePhasesRan = transaction.isPastBeforeCommit();
        transaction.advance(Transaction.Phase.AFTER_COMPLETION);
        Scope scope = openScope();
        try {
            if (!beforePhasesRan) {
                // A container gives no notice of a rollback, so this phase can only come late.
                transaction.callbacks().beforeCompletion();
            }
            Throwable problem = Completion.runAfterPhases(transaction, result);
            if (problem != null) {
                Story.ignored("An after-commit callback", transaction.name(), problem);
            }
        } finally {
            ScopeEnding.close(scope);
        }
    }

    /** Gives the callbacks a current scope, on whichever thread the container ends the transaction. */
    private Scope openScope() {
        Scope scope = ScopeStack.ofThread().next();
        scope.open(transaction.engine, DEFINITION, null, Scope.Kind.JOINED, transaction);
        return scope;
    }
}
