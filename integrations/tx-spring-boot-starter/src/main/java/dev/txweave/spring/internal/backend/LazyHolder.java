package dev.txweave.spring.internal.backend;

import java.sql.Connection;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.CannotGetJdbcConnectionException;
import org.springframework.jdbc.datasource.ConnectionHandle;
import org.springframework.jdbc.datasource.ConnectionHolder;

/** A connection for work with no transaction, which is borrowed when it is first needed. */
final class LazyHolder extends ConnectionHolder {
    private final Lazily lazily;

    /** Where the connection comes from. */
    interface Source {
        Connection getConnection() throws SQLException;
    }

    LazyHolder(Source source) {
        this(new Lazily(source));
    }

    private LazyHolder(Lazily lazily) {
        super(lazily);
        this.lazily = lazily;
    }

    Connection borrow() {
        return lazily.getConnection();
    }

    /** Another manager takes a holder that is not synchronized for its own. */
    boolean isTakenOver() {
        return isTransactionActive();
    }

    /** Keeps code that goes on to open a transaction from needing two connections. */
    void giveBackIfIdle() {
        if (!isOpen() && !isTransactionActive()) {
            giveBack();
        }
    }

    void giveBack() {
        // This makes the holder forget the connection that it has handed out. It must stay synchronized if it was, or
        // else a manager that is suspending it would begin its own transaction on it, unbound.
        boolean wasSynchronized = isSynchronizedWithTransaction();
        reset();
        setSynchronizedWithTransaction(wasSynchronized);
        requested();
        released();
        Connection borrowed = lazily.borrowed;
        lazily.borrowed = null;
        if (borrowed != null) {
            Quietly.run("Closing a connection", borrowed::close);
        }
    }

    private static final class Lazily implements ConnectionHandle {
        private final Source source;
        private @Nullable Connection borrowed;

        Lazily(Source source) {
            this.source = source;
        }

        @Override
        public Connection getConnection() {
            try {
                if (borrowed == null || borrowed.isClosed()) {
                    borrowed = source.getConnection();
                }
                return borrowed;
            } catch (SQLException failure) {
                throw new CannotGetJdbcConnectionException("Work with no transaction got no connection", failure);
            }
        }
    }
}
