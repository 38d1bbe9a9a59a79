package dev.txweave.jta;

import dev.txweave.CannotCreateTransactionException;
import dev.txweave.spi.BackendTransaction;
import dev.txweave.spi.ExternalTransaction;
import dev.txweave.spi.TransactionBackend;
import dev.txweave.spi.TransactionContext;
import jakarta.transaction.Status;
import jakarta.transaction.SystemException;
import jakarta.transaction.Transaction;
import jakarta.transaction.TransactionManager;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** Begins the coordinator's transactions, and finds those that a container began. */
final class JtaBackend implements TransactionBackend {
    static final String CANNOT_TELL = "The JTA coordinator could not tell the state of this thread's transaction, so"
            + " nothing was done. See the cause, and the coordinator's log.";

    private static final long NANOS_PER_SECOND = 1_000_000_000L;

    final TransactionManager coordinator;

    /** The transactions whose end the coordinator will report. Each removes itself then. */
    final Map<Transaction, JtaTransaction> watched = new ConcurrentHashMap<>();

    private final Map<DataSource, DataSource> dataSources = Collections.synchronizedMap(new IdentityHashMap<>());

    private final @Nullable NarayanaAction narayana;

    /** The transaction of this thread's innermost scope. */
    private volatile Supplier<@Nullable BackendTransaction> inScope = () -> null;

    JtaBackend(TransactionManager coordinator) {
        this.coordinator = coordinator;
        narayana = NarayanaAction.find(coordinator);
    }

    /** The manager calls this once. It cannot be made before its back end. */
    void followScopes(Supplier<@Nullable BackendTransaction> innermost) {
        inScope = innermost;
    }

    boolean isInScope(JtaTransaction transaction) {
        return transaction.equals(inScope.get());
    }

    Supplier<CommitRecord> followCommit() {
        return narayana == null ? () -> CommitRecord.NONE : narayana.follow();
    }

    DataSource dataSource(DataSource pool) {
        return dataSources.computeIfAbsent(pool, key -> new JtaDataSource(this, key));
    }

    @Override
    public BackendTransaction begin(TransactionContext context) throws Exception {
        refuseWhatJtaLacks(context);
        // In its own after-completion callbacks, a container still has its finished transaction on the thread.
        Transaction finished = coordinator.getStatus() == Status.STATUS_COMMITTED ? coordinator.suspend() : null;
        boolean begun = false;
        try {
            beginWithin(context);
            begun = true;
            OwnTransaction transaction = new OwnTransaction(this, coordinator.getTransaction(), context, finished);
            transaction.watch();
            return transaction;
        } catch (Exception failure) {
            try {
                if (begun) {
                    coordinator.rollback();
                }
                if (finished != null) {
                    coordinator.resume(finished);
                }
            } catch (Exception secondary) {
                failure.addSuppressed(secondary);
            }
            throw failure;
        }
    }

    private void refuseWhatJtaLacks(TransactionContext context) {
        if (context.isolationLevel().isPresent()) {
            throw new CannotCreateTransactionException(context.name() + " names an isolation level, which JTA cannot"
                    + " set, so it did not run. Remove the attribute, and set the level on the XA pools.");
        }
        if (context.isReadOnly() && dataSources.isEmpty()) {
            throw new CannotCreateTransactionException(context.name() + " is read-only, which JTA cannot enforce by"
                    + " itself, so it did not run. Get connections from manager.dataSource(pool), or remove readOnly.");
        }
    }

    /** The timeout is a setting of the thread, so it is reset lest it reach later transactions. */
    private void beginWithin(TransactionContext context) throws Exception {
        if (!context.hasDeadline()) {
            coordinator.begin();
            return;
        }
        long seconds = (Math.max(1, context.remainingNanos()) - 1) / NANOS_PER_SECOND + 1;
        coordinator.setTransactionTimeout((int) Math.min(seconds, Integer.MAX_VALUE / 1000));
        try {
            coordinator.begin();
        } finally {
            coordinator.setTransactionTimeout(0);
        }
    }

    @Override
    public @Nullable ExternalTransaction findExternal() throws SystemException {
        JtaTransaction current = current();
        if (current == null || current instanceof ExternalTransaction) {
            return (ExternalTransaction) current;
        }
        throw new IllegalStateException("The JTA transaction on this thread belongs to a scope that is suspended or on"
                + " another thread. Do not move a transaction that txweave began with JTA's resume().");
    }

    /**
     * The thread's transaction. One that is rolled back still counts, because a timeout leaves it on the thread, where
     * work must fail and not commit on its own.
     */
    @Nullable
    JtaTransaction current() throws SystemException {
        if (inScope.get() instanceof JtaTransaction scoped && scoped.wasEndedUnderItsScope()) {
            return scoped;
        }
        Transaction transaction = coordinator.getTransaction();
        if (transaction == null) {
            return null;
        }
        int status = transaction.getStatus();
        if (status == Status.STATUS_COMMITTED || status == Status.STATUS_NO_TRANSACTION) {
            return null;
        }
        JtaTransaction known = watched.get(transaction);
        return known != null ? known : new ContainerTransaction(this, transaction);
    }
}
