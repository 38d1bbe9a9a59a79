package dev.txweave.mybatis;

import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionStatus;
import dev.txweave.TransactionSynchronization;
import dev.txweave.UnexpectedRollbackException;
import java.lang.reflect.Method;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import javax.sql.DataSource;
import org.apache.ibatis.exceptions.ExceptionFactory;
import org.apache.ibatis.executor.BatchResult;
import org.apache.ibatis.executor.Executor;
import org.apache.ibatis.mapping.MappedStatement;
import org.apache.ibatis.session.Configuration;
import org.apache.ibatis.session.ExecutorType;
import org.apache.ibatis.session.ResultHandler;
import org.apache.ibatis.session.RowBounds;
import org.apache.ibatis.session.SqlSession;
import org.apache.ibatis.session.defaults.DefaultSqlSession;
import org.jspecify.annotations.Nullable;

/** A real session, with its batch and caches kept in step with what happens to its transaction. */
final class BoundSession implements TransactionSynchronization {
    private static final Set<String> WRITES = Set.of("insert", "update", "delete");
    private static final Class<?>[] PLAIN_QUERY = {
        MappedStatement.class, Object.class, RowBounds.class, ResultHandler.class
    };

    /** What lasts from one call to the next. */
    enum Keeps {
        BATCH_AND_LOCAL_CACHE,
        NOTHING
    }

    private final ExecutorType executorType;
    private final Keeps keeps;
    private final BatchWatch batch;
    private final PendingResults pending = new PendingResults();
    private final ExecutorChain executor;

    /** Its commit and rollback reach the batch and the local cache, and never the connection. */
    private final SqlSession session;

    private boolean batchPending;
    private int runningCalls;

    /** Whether the last flush is over, so that a write which waited would be lost. */
    private boolean committing;

    BoundSession(
            Configuration configuration,
            DataSource dataSource,
            ExecutorType executorType,
            Keeps keeps,
            Predicate<BoundSession> isCurrent) {
        this.executorType = executorType;
        this.keeps = keeps;
        this.batch = new BatchWatch(dataSource, executorType == ExecutorType.BATCH);
        this.executor = ExecutorChain.of(configuration, executorType, batch, pending, () -> isCurrent.test(this));
        // As an auto-commit session, it drops what waits for the second-level cache only when it is forced to.
        this.session = new DefaultSqlSession(configuration, executor.whole(), true);
    }

    void bindTo(TransactionStatus status, Object key) {
        status.register(this);
        status.bindResource(key, this);
        committing = LastFlush.isOver(status);
    }

    ExecutorType executorType() {
        return executorType;
    }

    boolean isRunning() {
        return runningCalls > 0;
    }

    @Nullable
    Object call(Method method, @Nullable Object[] arguments) throws Throwable {
        if (method.getName().equals("flushStatements")) {
            return flushBatch();
        }
        boolean write = WRITES.contains(method.getName());
        if (!write) {
            flushBatch();
        }
        if (method.getName().equals("getConnection")) {
            return connection();
        }
        // An executor of the configuration's own making does not report this.
        if (arguments.length > 0
                && arguments[0] instanceof String id
                && session.getConfiguration().hasStatement(id)) {
            pending.noteRunOf(session.getConfiguration().getMappedStatement(id));
        }
        batchPending |= write && executorType == ExecutorType.BATCH;
        return run(session, method, arguments);
    }

    /** Runs a lazy load for another session's result, given the arguments of {@code Executor.query}. */
    @Nullable
    Object load(Method query, @Nullable Object[] arguments) throws Throwable {
        // A deserialized result brings no cache key, and all such loads would share the key null.
        if (arguments.length > PLAIN_QUERY.length && arguments[PLAIN_QUERY.length] == null) {
            return load(Executor.class.getMethod("query", PLAIN_QUERY), Arrays.copyOf(arguments, PLAIN_QUERY.length));
        }
        return run(executor.belowPlugins(), query, arguments);
    }

    /** Lets another session work in the same transaction. */
    void standAside() {
        flushBatch();
        session.clearCache();
    }

    private @Nullable Object run(Object target, Method method, @Nullable Object[] arguments) throws Throwable {
        if (keeps == Keeps.NOTHING && !isRunning()) {
            executor.belowPlugins().clearLocalCache();
        }
        runningCalls++;
        try {
            Object result = Proxies.forward(target, method, arguments);
            if (committing || keeps == Keeps.NOTHING) {
                flushBatch();
            }
            return result;
        } finally {
            runningCalls--;
        }
    }

    private Object connection() {
        try {
            return batch.unwatchedConnection();
        } catch (SQLException failure) {
            throw ExceptionFactory.wrapException("The session got no connection: " + failure, failure);
        }
    }

    private boolean hasBatch() {
        return batchPending || batch.hasWaitingRows();
    }

    /** Leaves other executors alone: flushing a REUSE one would end its open cursors early. */
    private List<BatchResult> flushBatch() {
        if (!hasBatch()) {
            return List.of();
        }
        batchPending = false;
        Throwable earlierLoss = batch.loss();
        try {
            return session.flushStatements();
        } catch (RuntimeException failure) {
            // Where nothing is kept, the one call whose work this was fails with it.
            batch.setLoss(keeps == Keeps.NOTHING || earlierLoss != null ? earlierLoss : failure);
            throw failure;
        }
    }

    /** First, so that other callbacks see the batch before the commit. */
    @Override
    public int order() {
        return Integer.MIN_VALUE;
    }

    /** The inner transaction may change what this one has read. */
    @Override
    public void suspend() {
        pending.doubt();
    }

    @Override
    public void resume() {
        session.clearCache();
        pending.doubt();
    }

    @Override
    public void flush() {
        Throwable loss = batch.loss();
        if (loss != null) {
            throw new UnexpectedRollbackException(
                    "A MyBatis batch failed and the failure was caught. Its other statements may be lost, so the work"
                            + " around it rolls back. Let the failure leave the method, or run the batch in a NESTED"
                            + " one (REQUIRES_NEW under JPA or JTA) and catch it outside.",
                    loss);
        }
        flushBatch();
    }

    @Override
    public void beforeSavepoint() {
        flush();
    }

    @Override
    public void beforeSavepointRelease() {
        flush();
    }

    /** The batch was empty at the savepoint, so whatever is in it now is undone work. */
    @Override
    public void afterSavepointRollback() {
        if (hasBatch()) {
            session.rollback();
        }
        session.clearCache();
        batchPending = false;
        batch.setLoss(null);
        pending.doubt();
    }

    @Override
    public void beforeCommit(boolean readOnly) {
        flush();
    }

    @Override
    public void flushForCommit() {
        committing = true;
        flush();
    }

    /** The session's own commit and rollback are for plug-ins, and for an executor of the configuration's making. */
    @Override
    public void afterCommit() {
        try {
            pending.publish();
        } finally {
            pending.close();
        }
        if (pending.isInDoubt()) {
            session.rollback(true);
        } else {
            session.commit();
        }
    }

    @Override
    public void afterCompletion(TransactionOutcome outcome) {
        try (session) {
            try {
                if (outcome == TransactionOutcome.UNKNOWN) {
                    pending.clearOutdated();
                }
            } finally {
                pending.close();
                session.rollback(true);
            }
        }
    }
}
