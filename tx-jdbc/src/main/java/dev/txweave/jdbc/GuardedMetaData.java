package dev.txweave.jdbc;

import java.sql.Connection;
import java.sql.DatabaseMetaData;

/** Metadata that leads back to the handle, and not to the driver's connection. */
final class GuardedMetaData extends ForwardingMetaData {
    private final GuardedConnection connection;

    GuardedMetaData(GuardedConnection connection, DatabaseMetaData delegate) {
        super(delegate);
        this.connection = connection;
    }

    @Override
    GuardedConnection connection() {
        return connection;
    }

    @Override
    public Connection getConnection() {
        return connection;
    }

    @Override
    public int getDriverMajorVersion() {
        return delegate.getDriverMajorVersion();
    }

    @Override
    public int getDriverMinorVersion() {
        return delegate.getDriverMinorVersion();
    }
}
