package dev.txweave.jpa.internal;

import java.sql.SQLException;
import org.hibernate.SessionEventListener;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/**
 * Notices when a session loses writes, whoever called it. JPA lets a transaction outlive a timeout, but in a flush or
 * a batch Hibernate has by then counted the changes as written.
 */
public final class WriteWatch implements SessionEventListener {
    private static final long serialVersionUID = 1L;

    private int openFlushes;
    private boolean preparing;
    private boolean completed;
    private boolean listening;
    private @Nullable SQLException loss;
    private @Nullable SQLException latestFailure;

    void startTransactionOf(SharedSessionContractImplementor session) {
        if (!listening) {
            listening = true;
            session.getEventListenerManager().addListener(this);
        }
        openFlushes = 0;
        completed = false;
        loss = null;
        latestFailure = null;
    }

    /** The likely reason why Hibernate has marked its transaction, which it does not keep. */
    @Nullable
    SQLException latestFailure() {
        return latestFailure;
    }

    @Nullable
    SQLException loss() {
        return loss;
    }

    /** Whether a transaction of the session has ended. A rollback drops its changes, even if another is begun. */
    boolean sawCompletion() {
        return completed;
    }

    /** Returns what to hand out for a statement. Only Hibernate's own are watched, and no plain query. */
    Object watch(Object statement, Class<?> type, String sql) {
        if (!preparing || (openFlushes == 0 && sql.startsWith("select"))) {
            return statement;
        }
        return Proxies.create(type, "a statement of a txweave session", (proxy, call) -> {
            try {
                return call.on(statement);
            } catch (SQLException failure) {
                latestFailure = failure;
                boolean holdsWrites = openFlushes > 0
                        ? call.name().startsWith("execute")
                        : call.name().endsWith("Batch");
                // Hibernate recovers from some violated constraints, and marks the transaction for the others.
                if (loss == null
                        && holdsWrites
                        && !String.valueOf(failure.getSQLState()).startsWith("23")) {
                    loss = failure;
                }
                throw failure;
            }
        });
    }

    @Override
    public void flushStart() {
        openFlushes++;
    }

    @Override
    public void flushEnd(int entities, int collections) {
        openFlushes--;
    }

    @Override
    public void partialFlushStart() {
        openFlushes++;
    }

    @Override
    public void partialFlushEnd(int entities, int collections) {
        openFlushes--;
    }

    @Override
    public void jdbcPrepareStatementStart() {
        preparing = true;
    }

    @Override
    public void jdbcPrepareStatementEnd() {
        preparing = false;
    }

    @Override
    public void transactionCompletion(boolean successful) {
        completed = true;
    }
}
