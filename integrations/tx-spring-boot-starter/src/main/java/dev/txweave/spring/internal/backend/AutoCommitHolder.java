package dev.txweave.spring.internal.backend;

import java.sql.Connection;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.CannotGetJdbcConnectionException;
import org.springframework.jdbc.datasource.ConnectionHandle;
import org.springframework.jdbc.datasource.ConnectionHolder;

/** The connection of the after-completion callbacks. Their writes are kept even on a pool that has auto-commit off. */
final class AutoCommitHolder extends ConnectionHolder {
    private final Lazily lazily;

    AutoCommitHolder(SpringBackend backend) {
        this(new Lazily(backend));
    }

    private AutoCommitHolder(Lazily lazily) {
        super(lazily);
        this.lazily = lazily;
    }

    Connection borrow() {
        return lazily.getConnection();
    }

    /** Keeps a callback that goes on to open a transaction from needing two connections. */
    void giveBackIfIdle() {
        if (!isOpen() && !isTransactionActive()) {
            giveBack();
        }
    }

    void giveBack() {
        // This makes the holder forget the connection that it has handed out.
        reset();
        requested();
        released();
        Connection borrowed = lazily.borrowed;
        lazily.borrowed = null;
        if (borrowed != null) {
            Quietly.run("Closing the connection of the after-completion callbacks", borrowed::close);
        }
    }

    private static final class Lazily implements ConnectionHandle {
        private final SpringBackend backend;
        private @Nullable Connection borrowed;

        Lazily(SpringBackend backend) {
            this.backend = backend;
        }

        @Override
        public Connection getConnection() {
            try {
                if (borrowed == null || borrowed.isClosed()) {
                    borrowed = backend.connectionOf(null);
                }
                return borrowed;
            } catch (SQLException failure) {
                throw new CannotGetJdbcConnectionException("An after-completion callback got no connection", failure);
            }
        }
    }
}
