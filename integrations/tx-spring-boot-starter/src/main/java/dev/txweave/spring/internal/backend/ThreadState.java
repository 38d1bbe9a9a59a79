package dev.txweave.spring.internal.backend;

import static org.springframework.transaction.support.TransactionSynchronizationManager.clearSynchronization;
import static org.springframework.transaction.support.TransactionSynchronizationManager.getCurrentTransactionIsolationLevel;
import static org.springframework.transaction.support.TransactionSynchronizationManager.getCurrentTransactionName;
import static org.springframework.transaction.support.TransactionSynchronizationManager.getSynchronizations;
import static org.springframework.transaction.support.TransactionSynchronizationManager.initSynchronization;
import static org.springframework.transaction.support.TransactionSynchronizationManager.isActualTransactionActive;
import static org.springframework.transaction.support.TransactionSynchronizationManager.isCurrentTransactionReadOnly;
import static org.springframework.transaction.support.TransactionSynchronizationManager.isSynchronizationActive;
import static org.springframework.transaction.support.TransactionSynchronizationManager.registerSynchronization;
import static org.springframework.transaction.support.TransactionSynchronizationManager.setActualTransactionActive;
import static org.springframework.transaction.support.TransactionSynchronizationManager.setCurrentTransactionIsolationLevel;
import static org.springframework.transaction.support.TransactionSynchronizationManager.setCurrentTransactionName;
import static org.springframework.transaction.support.TransactionSynchronizationManager.setCurrentTransactionReadOnly;

import dev.txweave.internal.rules.Failures;
import dev.txweave.spi.TransactionContext;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.support.TransactionSynchronization;

/** What Spring shows on the thread of the innermost transaction, whichever manager has it. */
record ThreadState(
        List<TransactionSynchronization> synchronizations,
        @Nullable String name,
        boolean readOnly,
        @Nullable Integer isolation,
        boolean active) {

    static void show(TransactionContext context, boolean physical) {
        OptionalInt level = context.isolationLevel();
        setFlags(nameOf(context), context.isReadOnly(), level.isPresent() ? level.getAsInt() : null, physical);
        initSynchronization();
    }

    static @Nullable String nameOf(TransactionContext context) {
        return context.name().equals(SpringBackend.UNNAMED) ? null : context.name();
    }

    /** The name stays, for logs. Work that follows must not be routed or flushed by the settings. */
    static void showEnded() {
        setFlags(getCurrentTransactionName(), false, null, false);
    }

    /** Spring's own {@code clear()} removes each thread-local, which costs the next transaction far more. */
    static void clear() {
        if (isSynchronizationActive()) {
            clearSynchronization();
        }
        setFlags(null, false, null, false);
    }

    static List<TransactionSynchronization> registered() {
        return isSynchronizationActive() ? getSynchronizations() : List.of();
    }

    static void keepOnly(List<TransactionSynchronization> synchronizations) {
        if (isSynchronizationActive()) {
            clearSynchronization();
        }
        initSynchronization();
        for (TransactionSynchronization synchronization : synchronizations) {
            registerSynchronization(synchronization);
        }
    }

    /** Takes the state off the thread, or throws and leaves it there. */
    static ThreadState suspend() {
        List<TransactionSynchronization> all = getSynchronizations();
        for (int at = 0; at < all.size(); at++) {
            try {
                all.get(at).suspend();
            } catch (Throwable failure) {
                Failures.suppress(failure, tellResumed(all.subList(0, at)));
                throw failure;
            }
        }
        ThreadState state = new ThreadState(
                all,
                getCurrentTransactionName(),
                isCurrentTransactionReadOnly(),
                getCurrentTransactionIsolationLevel(),
                isActualTransactionActive());
        clear();
        return state;
    }

    /** Puts the state back whole, and returns what a synchronization threw. */
    @Nullable
    Throwable resume() {
        setFlags(name, readOnly, isolation, active);
        keepOnly(synchronizations);
        return tellResumed(synchronizations);
    }

    private static @Nullable Throwable tellResumed(List<TransactionSynchronization> synchronizations) {
        Throwable first = null;
        for (TransactionSynchronization synchronization : synchronizations) {
            try {
                synchronization.resume();
            } catch (Throwable failure) {
                first = Failures.first(first, failure);
            }
        }
        return first;
    }

    private static void setFlags(@Nullable String name, boolean readOnly, @Nullable Integer isolation, boolean active) {
        setCurrentTransactionName(name);
        setCurrentTransactionReadOnly(readOnly);
        setCurrentTransactionIsolationLevel(isolation);
        setActualTransactionActive(active);
    }
}
