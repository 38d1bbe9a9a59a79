package dev.txweave.jta;

import dev.txweave.jdbc.JdbcBackend;
import dev.txweave.spi.BackendTransaction;
import dev.txweave.spi.CommitFailedException;
import dev.txweave.spi.TransactionContext;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One JTA transaction's guarded connections, one for each pool. Each runs as a JDBC transaction whose own commit and
 * rollback do nothing, so that its guards tell whether the database still has the work.
 */
final class Branches {
    private static final Logger LOG = LoggerFactory.getLogger(JtaTransactionManager.class);

    private record Branch(JdbcBackend pool, BackendTransaction jdbc) {}

    private final TransactionContext context;
    private final List<Branch> open = new CopyOnWriteArrayList<>();
    private final List<Branch> all = new CopyOnWriteArrayList<>();
    private final Queue<Connection> borrowed = new ConcurrentLinkedQueue<>();
    private final Runnable checkAgain;
    private boolean finished;

    /** {@code checkAgain} arranges another {@link #finish()}, when a branch is opened after one. */
    Branches(TransactionContext context, Runnable checkAgain) {
        this.context = context;
        this.checkAgain = checkAgain;
    }

    TransactionContext context() {
        return context;
    }

    BackendTransaction on(JdbcBackend pool) {
        for (Branch branch : open) {
            if (branch.pool() == pool) {
                return branch.jdbc();
            }
        }
        Branch branch = new Branch(pool, pool.begin(context));
        open.add(branch);
        all.add(branch);
        if (finished) {
            finished = false;
            checkAgain.run();
        }
        return branch.jdbc();
    }

    void closeAtEnd(Connection connection) {
        borrowed.add(connection);
    }

    @Nullable
    Throwable abortCause() {
        for (Branch branch : open) {
            Throwable cause = branch.jdbc().abortCause();
            if (cause != null) {
                return cause;
            }
        }
        return null;
    }

    boolean isConflict(Throwable failure) {
        return all.stream().anyMatch(branch -> branch.jdbc().isConflict(failure));
    }

    /** A branch denies every conflict once DDL has committed a part of its work, which a retry would repeat. */
    boolean canRunAgain() {
        SQLException conflict = new SQLException("A conflict", "40001");
        return all.stream().allMatch(branch -> branch.jdbc().isConflict(conflict));
    }

    void suspend() throws Exception {
        for (Branch branch : open) {
            branch.jdbc().suspend();
        }
    }

    void resume() throws Exception {
        for (Branch branch : open) {
            branch.jdbc().resume();
        }
    }

    /** Checks that every database can commit. A JTA synchronization that works after this opens new branches. */
    void finish() throws CommitFailedException {
        finished = true;
        while (!open.isEmpty()) {
            BackendTransaction jdbc = open.remove(0).jdbc();
            try {
                jdbc.commit();
            } catch (RuntimeException failure) {
                throw CommitFailedException.rolledBack("a connection could not be checked", failure);
            } finally {
                attempt(jdbc::release);
            }
        }
    }

    /** Closes the guards before a rollback, while the connections' settings can still be put back. */
    void abandon() {
        while (!open.isEmpty()) {
            BackendTransaction jdbc = open.remove(0).jdbc();
            attempt(jdbc::rollback);
            attempt(jdbc::release);
        }
    }

    /** Hands the connections back. Any thread may call this, so it leaves the guards alone. */
    void close() {
        for (Connection connection = borrowed.poll(); connection != null; connection = borrowed.poll()) {
            attempt(connection::close);
        }
    }

    private interface Step {
        void run() throws Exception;
    }

    private void attempt(Step step) {
        try {
            step.run();
        } catch (SQLException alreadyTaken) {
            LOG.debug("A connection of {} was no longer usable at its end", context.name(), alreadyTaken);
        } catch (Exception failure) {
            LOG.warn(
                    "A connection of {} could not be handed back. The transaction's outcome stands.",
                    context.name(),
                    failure);
        }
    }
}
