package dev.txweave.jdbc;

import java.sql.Array;
import java.sql.Blob;
import java.sql.Clob;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Wrapper;
import org.jspecify.annotations.Nullable;

/**
 * What every JDBC object that is handed out has in common: no route from it leads to the driver's connection, apart
 * from {@code unwrap} and the values in {@link #lent}. The generated {@code Forwarding} classes call these hooks.
 */
abstract class Guard implements Wrapper {

    /** The handle that this object came from. */
    abstract GuardedConnection connection();

    /** The driver's or the pool's object. */
    abstract Object target();

    /** The statement that this object's result sets belong to, if any. */
    @Nullable
    Statement statement() {
        return null;
    }

    /** Throws if the object must not be used here and now. */
    void check() throws SQLException {
        connection().check();
    }

    /** Takes note of the driver's error, and returns what to throw. */
    SQLException failed(SQLException failure) {
        return connection().failed(failure);
    }

    final @Nullable ResultSet guard(@Nullable ResultSet rows) {
        return rows == null ? null : new GuardedResultSet(connection(), statement(), rows);
    }

    /** A column can hold a cursor. Common values are let through first, as class tests are cheaper. */
    final @Nullable Object guard(@Nullable Object value) {
        if (value instanceof Number || value instanceof String) {
            return value;
        }
        if (value instanceof ResultSet rows) {
            return guard(rows);
        }
        return value instanceof Array || value instanceof Blob || value instanceof Clob ? lent(value) : value;
    }

    /** Arrays and large objects are values, which code casts to the driver's classes. Their errors are sought later. */
    final <T extends @Nullable Object> T lent(T value) {
        JdbcTransaction transaction = connection().transaction();
        if (transaction != null) {
            transaction.lentDriverObject = true;
        }
        return value;
    }

    /** Asking for the driver's own class is as good as {@code unwrap}. */
    @SuppressWarnings("unchecked")
    final <T> @Nullable T guardAs(@Nullable T value, Class<T> type) {
        Object guarded = guard(value);
        return type.isInstance(guarded) ? (T) guarded : value;
    }

    @Override
    public final <T> T unwrap(Class<T> type) throws SQLException {
        if (type.isInstance(this)) {
            return type.cast(this);
        }
        check();
        connection().beforeUnwrap();
        Object target = target();
        if (type.isInstance(target)) {
            return type.cast(target);
        }
        if (target instanceof Wrapper wrapper) {
            return wrapper.unwrap(type);
        }
        throw new SQLException(this + " does not wrap a " + type.getName());
    }

    @Override
    public final boolean isWrapperFor(Class<?> type) throws SQLException {
        return type.isInstance(this)
                || type.isInstance(target())
                || (target() instanceof Wrapper wrapper && wrapper.isWrapperFor(type));
    }

    /** Some drivers render a statement's SQL or an array's value here, and libraries rely on that. */
    @Override
    public final String toString() {
        return target().toString();
    }
}
