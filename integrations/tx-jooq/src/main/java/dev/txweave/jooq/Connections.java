package dev.txweave.jooq;

import dev.txweave.TransactionManager;
import java.sql.Connection;
import javax.sql.DataSource;
import org.jooq.impl.DataSourceConnectionProvider;
import org.jooq.impl.DefaultDSLContext;

/** Gives a query the data source's connection, and {@code batched} one that follows the current transaction. */
final class Connections extends DataSourceConnectionProvider {
    private static final StackWalker STACK = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

    /** From here to {@code batchedResult}, by the longest way. */
    private static final int FRAMES = 6;

    private final TransactionManager manager;

    Connections(TransactionManager manager, DataSource dataSource) {
        super(dataSource);
        this.manager = manager;
    }

    @Override
    public Connection acquire() {
        return isForBatched() ? BatchConnection.open(manager, dataSource()) : super.acquire();
    }

    /** jOOQ gives no other sign: it wraps the connection itself, and has no listener for that. */
    private static boolean isForBatched() {
        return STACK.walk(frames -> frames.limit(FRAMES)
                .anyMatch(frame -> frame.getDeclaringClass() == DefaultDSLContext.class
                        && frame.getMethodName().equals("batchedResult")));
    }
}
