package dev.txweave.jdbc.internal;

import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.sql.Connection;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether some connections are all that a pool can give. The pool is asked each time, since it can be resized,
 * and whatever cannot be read counts as room. Used under the lock of {@link PoolWait}.
 */
final class PoolSize {
    private static final int LIMIT = 0;

    /** A pool that was made smaller goes on lending the connections that it has. */
    private static final int TOTAL = 1;

    /** Two pools can start afresh while old connections are out. This leads to the present one, or to its members. */
    private static final int PRESENT = 2;

    /** From a connection to its pool, or to its entry among those members. */
    private static final int ORIGIN = 3;

    private final DataSource pool;
    private final int stated;

    /** Paths of getters and fields, by the four indexes above. */
    private final String[] paths;

    private final Map<String, AccessibleObject> members = new HashMap<>();

    /** A stated size of zero leaves it to the pool. */
    PoolSize(DataSource pool, int stated) {
        this.pool = pool;
        this.stated = stated;
        paths = stated > 0 ? new String[0] : pathsOf(pool).split(" ", -1);
    }

    /** By the class that does the lending. A wrapper or an override may route to several pools, whatever it unwraps to. */
    private static String pathsOf(DataSource pool) {
        String lender;
        try {
            lender = pool.getClass()
                    .getMethod("getConnection")
                    .getDeclaringClass()
                    .getName();
        } catch (NoSuchMethodException | LinkageError unreadable) {
            return "";
        }
        if (lender.endsWith(".dbcp2.BasicDataSource")) {
            // Its own getter waits for the monitor that it holds while it restarts.
            return "connectionPool.getMaxTotal connectionPool.listAllObjects connectionPool getDelegateInternal.pool";
        }
        return switch (lender) {
            case "com.zaxxer.hikari.HikariDataSource" -> "getMaximumPoolSize getHikariPoolMXBean.getTotalConnections";
            case "io.agroal.pool.DataSource" ->
                "getConfiguration.connectionPoolConfiguration.maxSize connectionPool.allConnections";
            case "org.apache.tomcat.jdbc.pool.DataSourceProxy" -> "getMaxActive getSize";
            case "com.alibaba.druid.pool.DruidDataSource" -> "getMaxActive getPoolingCount+getActiveCount";
            // Its public setting can be overridden for each user.
            case "com.mchange.v2.c3p0.impl.AbstractPoolBackedDataSource" ->
                "getPoolManager.getPool.rp.max getNumConnectionsDefaultUser getPoolManager.getPool.rp.managed"
                        + " parentPooledConnection";
            default -> "";
        };
    }

    boolean isKnown() {
        return stated > 0 || paths.length > TOTAL;
    }

    /** Their threads are all waiting for a pool, so the connections are not in use. */
    boolean isFilledBy(List<Connection> held) {
        try {
            int limit = stated > 0 || !isKnown() ? stated : count(paths[LIMIT]);
            if (limit < 1 || held.size() < limit) {
                return false;
            }
            int onLoan = 0;
            for (Connection connection : held) {
                // A pool replaces a connection that is broken, evicted or abandoned, though its borrower still has it.
                if (!connection.isClosed() && !Pools.beneath(connection).isClosed() && isOfPresentPool(connection)) {
                    onLoan++;
                }
            }
            return onLoan >= limit && (stated > 0 || onLoan == count(paths[TOTAL]));
        } catch (Exception | LinkageError unreadable) {
            Log.LOG.debug("The size of a pool could not be read", unreadable);
            return false;
        }
    }

    @SuppressWarnings("ReferenceEquality")
    private boolean isOfPresentPool(Connection connection) throws ReflectiveOperationException {
        if (paths.length <= PRESENT) {
            return true;
        }
        Object present = read(pool, paths[PRESENT]);
        Object origin = read(connection, paths[ORIGIN]);
        return present instanceof Map<?, ?> entries ? entries.containsKey(origin) : present == origin;
    }

    private int count(String terms) throws ReflectiveOperationException {
        int sum = 0;
        for (String path : terms.split("\\+", -1)) {
            Object value = read(pool, path);
            sum += value instanceof Collection<?> all ? all.size() : ((Number) value).intValue();
        }
        return sum;
    }

    private Object read(Object start, String path) throws ReflectiveOperationException {
        Object value = start;
        for (String name : path.split("\\.", -1)) {
            AccessibleObject member = members.get(name);
            if (member == null) {
                member = find(value.getClass(), name);
                members.put(name, member);
            }
            value = member instanceof Field field ? field.get(value) : ((Method) member).invoke(value);
        }
        return value;
    }

    private static AccessibleObject find(@Nullable Class<?> type, String name) throws NoSuchFieldException {
        if (type == null) {
            throw new NoSuchFieldException(name);
        }
        AccessibleObject member;
        try {
            member = type.getDeclaredMethod(name);
        } catch (NoSuchMethodException noMethod) {
            try {
                member = type.getDeclaredField(name);
            } catch (NoSuchFieldException noField) {
                return find(type.getSuperclass(), name);
            }
        }
        member.setAccessible(true);
        return member;
    }
}
