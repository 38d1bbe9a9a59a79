package dev.txweave.internal.engine;

import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionOutcome;
import dev.txweave.internal.callbacks.Phase;
import dev.txweave.internal.observing.TransactionLog;
import dev.txweave.internal.rules.Failures;
import dev.txweave.internal.rules.RollbackReason;
import dev.txweave.internal.rules.ScopeKind;
import dev.txweave.spi.BackendTransaction;
import dev.txweave.spi.ExternalTransaction;
import org.jspecify.annotations.Nullable;

/** Carries scopes' callbacks to the real end of a transaction that a container owns. */
final class ExternalCompletion implements ExternalTransaction.Completion {
    private static final TransactionDefinition DEFINITION =
            TransactionDefinition.builder().name("(container)").build();

    final Transaction transaction;

    /** What each scope that has entered runs when it has ended. */
    final Runnable leave = this::leave;

    /** Guarded by this, since a container ends a transaction that has timed out on a thread of its own. */
    private int openScopes;

    private @Nullable TransactionOutcome outcome;

    private ExternalCompletion(Manager manager, ExternalTransaction external) {
        transaction = new Transaction(manager, DEFINITION, null);
        transaction.start(external);
    }

    /** The container's transaction on this thread, the same for every scope that meets it. Pair with {@code leave}. */
    static @Nullable ExternalCompletion enter(Manager manager, TransactionDefinition caller) {
        try {
            ExternalTransaction external = manager.backend.findExternal();
            if (external == null) {
                return null;
            }
            if (external.attached() instanceof ExternalCompletion known && known.tryEnter()) {
                return known;
            }
            ExternalCompletion completion = new ExternalCompletion(manager, external);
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
    private void leave() {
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
            Throwable problem = ScopeEnding.prepareToComplete(scope, false);
            if (problem == null && scope.isRollbackOnly()) {
                problem = RollbackReason.requestedBy("a before-commit callback", transaction.canNest())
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
            TransactionLog.ignored("Setting the container's finished transaction aside", transaction.name(), failure);
            return false;
        }
    }

    private void runCallbacks(TransactionOutcome result) {
        boolean beforePhasesRan = transaction.phase().isPastBeforeCommit();
        transaction.advance(Phase.AFTER_COMPLETION);
        Scope scope = openScope();
        try {
            if (!beforePhasesRan) {
                // A container gives no notice of a rollback, so this phase can only come late.
                transaction.callbacks().beforeCompletion();
            }
            Throwable problem = Completion.runAfterCallbacks(transaction, result);
            if (problem != null) {
                TransactionLog.ignored("An after-commit callback", transaction.name(), problem);
            }
        } finally {
            ScopeEnding.close(scope);
        }
    }

    /** Gives the callbacks a current scope, on whichever thread the container ends the transaction. */
    private Scope openScope() {
        return ScopeStack.ofThread().push(DEFINITION, null, ScopeKind.JOINED, transaction);
    }
}
