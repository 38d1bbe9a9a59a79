package dev.txweave.spring.internal.backend;

import static org.springframework.transaction.support.AbstractPlatformTransactionManager.SYNCHRONIZATION_ALWAYS;
import static org.springframework.transaction.support.AbstractPlatformTransactionManager.SYNCHRONIZATION_NEVER;
import static org.springframework.transaction.support.TransactionSynchronizationManager.bindResource;
import static org.springframework.transaction.support.TransactionSynchronizationManager.isSynchronizationActive;
import static org.springframework.transaction.support.TransactionSynchronizationManager.unbindResourceIfPossible;

import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionSynchronization;
import dev.txweave.internal.hosting.Companion;
import dev.txweave.internal.rules.Failures;
import dev.txweave.spi.BackendTransaction;
import dev.txweave.spi.TransactionContext;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** One transaction or empty scope as Spring sees it. It sets aside what it finds on the thread, and puts that back. */
final class Unit implements Companion {
    private final SpringBackend backend;
    private final TransactionContext context;

    private @Nullable SpringTransaction transaction;
    private @Nullable Relay relay;
    private @Nullable LazyHolder afterwards;

    /** False for an empty scope that runs under another manager's state, and if synchronization is turned off. */
    private boolean ownsState;

    private boolean ownsResources;
    private @Nullable ThreadState outerState;
    private @Nullable Object outerConnection;
    private @Nullable Object outerSession;

    Unit(SpringBackend backend, TransactionContext context) {
        this.backend = backend;
        this.context = context;
    }

    /**
     * Opens, or throws and leaves the thread as it was.
     *
     * @param bound what the thread holds for the pool
     */
    void open(boolean physical, @Nullable Object bound) throws SQLException {
        boolean suspendsOwn = bound instanceof TransactionHolder;
        if (physical || suspendsOwn) {
            setOuterAside(bound != null);
        }
        try {
            if (physical) {
                transaction = new SpringTransaction(backend, context, this::relay);
                transaction.begin(outerSession);
            }
            int mode = backend.replaced.getTransactionSynchronization();
            if ((physical ? mode != SYNCHRONIZATION_NEVER : mode == SYNCHRONIZATION_ALWAYS)
                    && !isSynchronizationActive()) {
                ownsState = true;
                ThreadState.show(context, physical);
                if (!physical && suspendsOwn) {
                    UnscopedConnection.bind(backend.connections);
                }
            }
            if (transaction != null) {
                transaction.hasBegun();
            }
        } catch (Throwable failure) {
            if (transaction != null) {
                transaction.abandon(failure);
            }
            close();
            throw failure;
        }
    }

    private void setOuterAside(boolean holdsConnection) {
        if (isSynchronizationActive()) {
            outerState = ThreadState.suspend();
        }
        ownsResources = true;
        outerConnection = holdsConnection ? unbindResourceIfPossible(backend.pool) : null;
        JpaSessions jpa = backend.jpa;
        if (jpa != null) {
            outerSession = unbindResourceIfPossible(jpa.key());
        }
        if (outerConnection instanceof LazyHolder idle && (jpa == null || !jpa.isReadingAfterwards(outerSession))) {
            idle.giveBackIfIdle();
        } else if (outerConnection instanceof TransactionHolder outer) {
            outer.transaction.giveBackIfEnded();
        }
    }

    @Override
    public @Nullable BackendTransaction physical() {
        return transaction;
    }

    @Override
    public @Nullable TransactionSynchronization completing(boolean hasCallbacks) {
        return ownsState
                        && (hasCallbacks
                                || relay != null
                                || !ThreadState.registered().isEmpty())
                ? relay()
                : null;
    }

    @Override
    public @Nullable TransactionSynchronization ended(TransactionOutcome outcome, boolean hasCallbacks) {
        TransactionSynchronization callbacks = completing(hasCallbacks);
        if (transaction != null) {
            if (hasCallbacks || callbacks != null) {
                unbindResources();
                // Auto-commit keeps their writes even on a pool that has it off.
                afterwards = new LazyHolder(backend.connections::autoCommitting);
                bindResource(backend.pool, afterwards);
                if (ownsState) {
                    ThreadState.showEnded();
                }
            }
            transaction.ended(outcome, afterwards);
        }
        return callbacks;
    }

    private Relay relay() {
        if (relay == null) {
            relay = new Relay(transaction != null);
        }
        return relay;
    }

    @Override
    public void close() {
        if (ownsState) {
            ThreadState.clear();
        }
        if (ownsResources) {
            unbindResources();
        }
        if (afterwards != null) {
            afterwards.giveBack();
        }
        if (transaction != null) {
            transaction.close();
        }
        putOuterBack();
    }

    private void unbindResources() {
        unbindResourceIfPossible(backend.pool);
        if (backend.jpa != null) {
            unbindResourceIfPossible(backend.jpa.key());
        }
    }

    private void putOuterBack() {
        if (outerConnection != null) {
            bindResource(backend.pool, outerConnection);
        }
        if (outerSession != null && backend.jpa != null) {
            bindResource(backend.jpa.key(), outerSession);
        }
        Throwable failure = outerState == null ? null : outerState.resume();
        if (failure == null) {
            return;
        }
        // Throwing would misreport this scope, which has its outcome.
        if (outerConnection instanceof TransactionHolder outer) {
            outer.transaction.spoil(failure);
        } else {
            Quietly.run("A synchronization's resume()", () -> Failures.rethrow(failure));
        }
    }
}
