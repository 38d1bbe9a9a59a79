package dev.txweave.jdbc;

import java.sql.Array;

/** An array, guarded because PostgreSQL's leads to the connection through its result set's statement. */
final class GuardedArray extends ForwardingArray {
    private final GuardedConnection connection;

    GuardedArray(GuardedConnection connection, Array delegate) {
        super(delegate);
        this.connection = connection;
    }

    @Override
    GuardedConnection connection() {
        return connection;
    }

    /** An array is a value, which row mappers hand out and callers read after the connection is closed. */
    @Override
    void check() {}
}
