package dev.txweave.mybatis;

import java.sql.SQLException;
import java.util.List;
import org.apache.ibatis.cache.Cache;
import org.apache.ibatis.cache.CacheKey;
import org.apache.ibatis.cursor.Cursor;
import org.apache.ibatis.executor.CachingExecutor;
import org.apache.ibatis.executor.Executor;
import org.apache.ibatis.mapping.BoundSql;
import org.apache.ibatis.mapping.MappedStatement;
import org.apache.ibatis.mapping.ParameterMode;
import org.apache.ibatis.mapping.StatementType;
import org.apache.ibatis.session.ResultHandler;
import org.apache.ibatis.session.RowBounds;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for MyBatis' caching executor, whose locks are released only together with its batch and its cursors, and
 * which publishes when any plug-in calls {@code commit}. It is a subclass because plug-ins look for that type.
 */
final class DeferredCaching extends CachingExecutor {
    private final Executor database;
    private final PendingResults pending;

    DeferredCaching(Executor database, PendingResults pending) {
        super(database);
        this.database = database;
        this.pending = pending;
    }

    @Override
    public int update(MappedStatement statement, @Nullable Object parameter) throws SQLException {
        pending.noteRunOf(statement);
        return database.update(statement, parameter);
    }

    @Override
    public <E> Cursor<E> queryCursor(MappedStatement statement, @Nullable Object parameter, RowBounds bounds)
            throws SQLException {
        pending.noteRunOf(statement);
        return database.queryCursor(statement, parameter, bounds);
    }

    @Override
    @SuppressWarnings({"rawtypes", "unchecked"})
    public <E> List<E> query(
            MappedStatement statement,
            @Nullable Object parameter,
            RowBounds bounds,
            @Nullable ResultHandler handler,
            CacheKey key,
            BoundSql sql)
            throws SQLException {
        pending.noteRunOf(statement);
        Cache cache = statement.getCache();
        if (cache == null || !statement.isUseCache() || handler != null) {
            return database.query(statement, parameter, bounds, handler, key, sql);
        }
        if (hasOutParameters(statement, sql)) {
            // For MyBatis' own refusal.
            return super.query(statement, parameter, bounds, null, key, sql);
        }
        List<E> rows = (List<E>) pending.lookUp(cache, key);
        if (rows == null) {
            rows = database.query(statement, parameter, bounds, null, key, sql);
            pending.add(cache, key, rows);
        }
        return rows;
    }

    private static boolean hasOutParameters(MappedStatement statement, BoundSql sql) {
        return statement.getStatementType() == StatementType.CALLABLE
                && sql.getParameterMappings().stream().anyMatch(mapping -> mapping.getMode() != ParameterMode.IN);
    }
}
