package dev.txweave.spring.internal.backend;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.TransactionManager;
import dev.txweave.TransactionSavepoint;
import dev.txweave.internal.hosting.Companion;
import dev.txweave.internal.hosting.HostedBackend;
import dev.txweave.spi.BackendTransaction;
import dev.txweave.spi.TransactionBackend;
import dev.txweave.spi.TransactionContext;
import java.sql.SQLException;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.support.AbstractPlatformTransactionManager;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Guarded JDBC transactions on the pool of a manager of Spring's, with that manager's sessions if it is for JPA. */
public final class SpringBackend implements TransactionBackend, HostedBackend {
    /** What the engine calls a transaction to which Spring gives no name. */
    public static final String UNNAMED = "TransactionTemplate";

    final AbstractPlatformTransactionManager replaced;
    final DataSource pool;
    final Connections connections;
    final @Nullable JpaSessions jpa;
    final boolean enforcesReadOnly;
    private final boolean mayRoute;

    public SpringBackend(
            AbstractPlatformTransactionManager replaced,
            Connections connections,
            @Nullable JpaSessions jpa,
            boolean enforcesReadOnly) {
        this.replaced = replaced;
        this.connections = connections;
        pool = connections.pool;
        this.jpa = jpa;
        this.enforcesReadOnly = enforcesReadOnly;
        mayRoute = !PlainPools.includes(pool);
    }

    /** The last step of making a manager. */
    public void serve(TransactionManager manager) {
        connections.serve(manager);
        if (jpa != null) {
            jpa.borrowThrough(connections);
        }
    }

    @Override
    public Companion open(TransactionContext context, boolean physical) throws SQLException {
        Object bound = TransactionSynchronizationManager.getResource(pool);
        if (isForeign(bound)) {
            throw new IllegalTransactionStateException(context.name() + " did not run, because another transaction"
                    + " manager has a transaction on the same DataSource. Use one manager for it, or Spring's"
                    + " @Transactional here.");
        }
        Unit unit = new Unit(this, context);
        unit.open(physical, bound);
        return unit;
    }

    @Override
    public BackendTransaction begin(TransactionContext context) {
        throw new UnsupportedOperationException("The engine opens the transactions of a hosted back end with open()");
    }

    boolean borrowsAtBegin(TransactionContext context) {
        return mayRoute && (jpa == null || jpa.borrowsAtBegin(context));
    }

    /** Whether another manager, such as one that a library has made for itself, has a transaction on the pool. If
     * not, a scope must be opened next. */
    public boolean meetsForeignTransaction() {
        Object bound = TransactionSynchronizationManager.getResource(pool);
        if (bound instanceof TransactionHolder holder && holder.transaction.backend == this) {
            holder.transaction.justSeenOnThread = true;
            return false;
        }
        return isForeign(bound);
    }

    private boolean isForeign(@Nullable Object bound) {
        return bound instanceof TransactionHolder holder
                ? holder.transaction.backend != this
                : TransactionHolder.isSprings(bound);
    }

    /** The transaction that has just been begun for a proxy or a template drops such writes, as Spring does. */
    public void letReadOnlyDropWrites() {
        current().dropsQueuedWrites = !enforcesReadOnly;
    }

    /**
     * Spring would have had the transaction that has just been begun join one that has ended, if that one's callback is
     * running. What it loads may then load lazily until the callbacks are over.
     */
    public void keepSessionForOuterCallbacks() {
        if (jpa != null) {
            current().keepSessionForOuterCallbacks();
        }
    }

    /** The object by which Spring's synchronizations know the savepoint that has just been made by hand. */
    public Object tokenFor(TransactionSavepoint savepoint) {
        SpringSavepoint token = current().latestSavepoint();
        token.madeByHand = savepoint;
        return token;
    }

    public static TransactionSavepoint savepointOf(Object token) {
        if (token instanceof SpringSavepoint savepoint && savepoint.madeByHand != null) {
            return savepoint.madeByHand;
        }
        throw new IllegalTransactionStateException(
                token + " is no savepoint. Nothing was changed. Pass what createSavepoint() returned.");
    }

    private SpringTransaction current() {
        if (TransactionSynchronizationManager.getResource(pool) instanceof TransactionHolder holder) {
            return holder.transaction;
        }
        throw new IllegalTransactionStateException(
                "The transaction's connection was unbound from the thread. Leave it bound.");
    }
}
