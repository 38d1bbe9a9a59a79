package dev.txweave.mybatis;

import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionSynchronization;
import dev.txweave.UnexpectedRollbackException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import javax.sql.DataSource;
import org.apache.ibatis.cache.Cache;
import org.apache.ibatis.executor.BatchResult;
import org.apache.ibatis.mapping.MappedStatement;
import org.apache.ibatis.session.Configuration;
import org.apache.ibatis.session.ExecutorType;
import org.apache.ibatis.session.SqlSession;
import org.apache.ibatis.session.defaults.DefaultSqlSession;
import org.apache.ibatis.transaction.managed.ManagedTransaction;
import org.jspecify.annotations.Nullable;

/** One transaction's real session, with its batch and caches kept in step with what happens to the transaction. */
final class BoundSession implements TransactionSynchronization {
    private static final Set<String> WRITES = Set.of("insert", "update", "delete");

    private final ExecutorType executorType;

    /** Its commit and rollback reach the batch and the caches, and never the connection. */
    private final SqlSession session;

    /** The second-level caches that this transaction's statements make out of date. */
    private final Set<Cache> outdatedCaches = new HashSet<>();

    /** Whether the results that wait to enter the second-level cache may differ from what is committed. */
    private boolean resultsInDoubt;

    private boolean batchPending;

    /** Why a batch was dropped, whose calls had all returned normally. */
    private @Nullable RuntimeException batchFailure;

    /** Whether the last flush is over, so that a write which waited would be lost. */
    private boolean committing;

    BoundSession(Configuration configuration, DataSource dataSource, ExecutorType executorType) {
        this.executorType = executorType;
        // As an auto-commit session, it drops what waits for the second-level cache only when it is forced to.
        this.session = new DefaultSqlSession(
                configuration,
                configuration.newExecutor(new ManagedTransaction(dataSource, null, true), executorType),
                true);
    }

    ExecutorType executorType() {
        return executorType;
    }

    @Nullable
    Object call(Method method, @Nullable Object[] arguments) throws Throwable {
        if (method.getName().equals("flushStatements")) {
            return flushBatch();
        }
        boolean write = WRITES.contains(method.getName());
        if (!write) {
            // A query would flush by itself, but then a failed batch could not be told from a failed query.
            flushBatch();
        }
        if (arguments.length > 0 && arguments[0] instanceof String statementId) {
            noteOutdatedCache(statementId);
        }
        batchPending |= write && executorType == ExecutorType.BATCH;
        Object result;
        try {
            result = method.invoke(session, arguments);
        } catch (InvocationTargetException failure) {
            throw failure.getTargetException();
        }
        if (committing) {
            flushBatch();
        }
        return result;
    }

    private void noteOutdatedCache(String statementId) {
        if (session.getConfiguration().hasStatement(statementId)) {
            MappedStatement statement = session.getConfiguration().getMappedStatement(statementId);
            if (statement.getCache() != null && statement.isFlushCacheRequired()) {
                outdatedCaches.add(statement.getCache());
            }
        }
    }

    /** Leaves other executors alone: flushing a REUSE one would end its open cursors early. */
    private List<BatchResult> flushBatch() {
        if (!batchPending) {
            return List.of();
        }
        batchPending = false;
        try {
            return session.flushStatements();
        } catch (RuntimeException failure) {
            batchFailure = batchFailure == null ? failure : batchFailure;
            throw failure;
        }
    }

    /** First, so that other callbacks see the batch before the commit, and no stale cache after it. */
    @Override
    public int order() {
        return Integer.MIN_VALUE;
    }

    /** The inner transaction may have changed what this one has read. */
    @Override
    public void resume() {
        session.clearCache();
        resultsInDoubt = true;
    }

    @Override
    public void flush() {
        if (batchFailure != null) {
            throw new UnexpectedRollbackException(
                    "A MyBatis batch failed and the failure was caught. Its other statements may be lost, so the work"
                            + " around it rolls back. Let the failure leave the method, or run the batch in a NESTED"
                            + " one and catch it outside.",
                    batchFailure);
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
        if (batchPending) {
            session.rollback();
        }
        session.clearCache();
        batchPending = false;
        batchFailure = null;
        resultsInDoubt = true;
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

    @Override
    public void afterCommit() {
        if (resultsInDoubt) {
            outdatedCaches.forEach(Cache::clear);
        } else {
            session.commit();
        }
    }

    @Override
    public void afterCompletion(TransactionOutcome outcome) {
        try (session) {
            // Closing would otherwise publish the results that still wait.
            session.rollback(true);
        } finally {
            if (outcome == TransactionOutcome.UNKNOWN) {
                outdatedCaches.forEach(Cache::clear);
            }
        }
    }
}
