package dev.txweave.r2dbc;

import dev.txweave.internal.observing.TransactionLog;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.Wrapped;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The two ways in which a connection leaves a transaction. A failure in either changes no outcome, and is logged. */
final class Discarding {
    /** A driver's close may wait behind the very statement that is being given up. */
    private static final long CLOSE_NANOS = TimeUnit.SECONDS.toNanos(1);

    private static final int MAX_WRAPPERS = 16;

    private Discarding() {}

    static void handBack(Connection connection, Transaction transaction, Runnable then) {
        Control.run(connection, Connection::close, transaction.engine.maxWaitNanos, failure -> {
            if (failure != null) {
                TransactionLog.ignored("Releasing the connection", transaction.name(), failure);
            }
            then.run();
        });
    }

    /** r2dbc-pool cannot be told to evict. It drops a connection that comes back with the driver's own closed. */
    static void discard(Connection connection, Transaction transaction, Runnable then) {
        long nanos = Math.min(CLOSE_NANOS, transaction.engine.maxWaitNanos);
        Connection own = driversOwn(connection);
        Control.run(own, Connection::close, nanos, failure -> {
            log(transaction, failure);
            if (own == connection) {
                then.run();
                return;
            }
            Control.run(connection, Connection::close, nanos, ofPool -> {
                log(transaction, ofPool);
                then.run();
            });
        });
    }

    private static Connection driversOwn(Connection connection) {
        Connection innermost = connection;
        try {
            for (int i = 0; i < MAX_WRAPPERS; i++) {
                if (innermost instanceof Wrapped<?> wrapper && wrapper.unwrap() instanceof Connection inner) {
                    innermost = inner;
                }
            }
        } catch (RuntimeException hidden) {
            Engine.LOG.debug("A connection could not be unwrapped", hidden);
        }
        return innermost;
    }

    private static void log(Transaction transaction, @Nullable Throwable failure) {
        if (failure != null) {
            Engine.LOG.debug("The connection of {} did not close cleanly", transaction.name(), failure);
        }
    }
}
