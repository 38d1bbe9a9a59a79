package dev.txweave.spring.internal.backend;

import static org.springframework.transaction.support.TransactionSynchronization.STATUS_COMMITTED;
import static org.springframework.transaction.support.TransactionSynchronization.STATUS_ROLLED_BACK;
import static org.springframework.transaction.support.TransactionSynchronization.STATUS_UNKNOWN;

import dev.txweave.TransactionOutcome;
import dev.txweave.internal.rules.Failures;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** The one callback of the engine's that drives all of Spring's. One that is registered during a phase runs in it. */
final class Relay implements dev.txweave.TransactionSynchronization {
    private static final String EVENT_LISTENERS = "org.springframework.transaction.event.";

    private final boolean physical;
    private final Set<TransactionSynchronization> toldOfCommit = new HashSet<>();
    private final List<TransactionSynchronization> undoneEvents = new ArrayList<>();
    private boolean committing;
    private boolean readOnly;
    private @Nullable Throwable failure;

    Relay(boolean physical) {
        this.physical = physical;
    }

    /** Last, so that it sees what the engine's other callbacks register. */
    @Override
    public int order() {
        return Integer.MAX_VALUE;
    }

    /**
     * Ends those whose work was rolled back to a savepoint. Events wait for the transaction's end. The others end now,
     * since they often stand for something bound to the thread, which later work would go on using and never complete.
     */
    void undo(List<TransactionSynchronization> undone) {
        undone.forEach(Relay::tellBeforeCompletion);
        for (TransactionSynchronization synchronization : undone) {
            if (synchronization.getClass().getName().startsWith(EVENT_LISTENERS)) {
                undoneEvents.add(synchronization);
            } else {
                tellCompletion(synchronization, STATUS_ROLLED_BACK);
            }
        }
    }

    @Override
    public void beforeCommit(boolean readOnly) {
        this.readOnly = readOnly;
        tellEach(toldOfCommit, synchronization -> synchronization.beforeCommit(readOnly));
        committing = true;
    }

    @Override
    public void beforeCompletion() {
        if (committing) {
            // Later callbacks of the engine's may have added work, and MyBatis is about to close its session.
            try {
                beforeCommit(readOnly);
                MyBatisSessions.flush();
            } catch (Throwable veto) {
                failure = veto;
            }
        }
        tellEach(new HashSet<>(), Relay::tellBeforeCompletion);
    }

    @Override
    public void flushForCommit() {
        throwFailure();
    }

    /** Spring shows a transaction in this phase, and without one would drop the events that are published in it. */
    @Override
    public void afterCommit() {
        TransactionSynchronizationManager.setActualTransactionActive(physical);
        tellEach(new HashSet<>(), synchronization -> noteFailureOf(synchronization::afterCommit));
        noteFailureOf(MyBatisSessions::flush);
        TransactionSynchronizationManager.setActualTransactionActive(false);
        throwFailure();
    }

    @Override
    public void afterCompletion(TransactionOutcome outcome) {
        int status = switch (outcome) {
            case COMMITTED -> STATUS_COMMITTED;
            case ROLLED_BACK -> STATUS_ROLLED_BACK;
            case UNKNOWN -> STATUS_UNKNOWN;
        };
        List<TransactionSynchronization> all = ThreadState.registered();
        if (TransactionSynchronizationManager.isSynchronizationActive()) {
            TransactionSynchronizationManager.clearSynchronization();
        }
        undoneEvents.forEach(event -> tellCompletion(event, STATUS_ROLLED_BACK));
        all.forEach(synchronization -> tellCompletion(synchronization, status));
    }

    private static void tellEach(Set<TransactionSynchronization> told, Consumer<TransactionSynchronization> call) {
        boolean any = true;
        while (any) {
            any = false;
            for (TransactionSynchronization synchronization : ThreadState.registered()) {
                if (told.add(synchronization)) {
                    any = true;
                    call.accept(synchronization);
                }
            }
        }
    }

    private static void tellBeforeCompletion(TransactionSynchronization synchronization) {
        Quietly.run("A synchronization's beforeCompletion()", synchronization::beforeCompletion);
    }

    private static void tellCompletion(TransactionSynchronization synchronization, int status) {
        Quietly.run("An event listener or afterCompletion()", () -> synchronization.afterCompletion(status));
    }

    private void noteFailureOf(Runnable step) {
        try {
            step.run();
        } catch (Throwable thrown) {
            failure = Failures.first(failure, thrown);
        }
    }

    private void throwFailure() {
        Throwable pending = failure;
        failure = null;
        if (pending != null) {
            Failures.rethrow(pending);
        }
    }
}
