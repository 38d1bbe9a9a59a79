package dev.txweave.jdbc.internal;

import java.sql.Connection;
import java.sql.SQLException;

/**
 * For a back end whose framework takes connections from the pool itself where there is no transaction. The data sources
 * that {@code JdbcBackend} makes implement it.
 */
public interface PoolAccess {
    /** The pool's own connection. The wait for it is refused if it would complete a pool deadlock. */
    Connection borrow() throws SQLException;

    /**
     * Refuses writes while the manager has no scope open, and changes nothing else, auto-commit included. Without
     * {@code refuseWritesOutsideScopes}, it returns the connection itself.
     */
    Connection refusingWrites(Connection connection);

    /** A handle to the connection of a transaction that this back end has begun, current or not. */
    Connection handleOf(Object transaction) throws SQLException;

    /** Has such a transaction take SQL while it is suspended, which it would refuse. */
    void letWorkWhileSuspended(Object transaction);
}
