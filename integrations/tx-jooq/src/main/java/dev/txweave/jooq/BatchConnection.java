package dev.txweave.jooq;

import dev.txweave.Propagation;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionManager;
import dev.txweave.TransactionStatus;
import dev.txweave.TransactionSynchronization;
import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import javax.sql.DataSource;
import org.jooq.tools.jdbc.JDBCUtils;
import org.jspecify.annotations.Nullable;

/**
 * The connection under one {@code batched} call. jOOQ keeps it for the whole call, whatever scopes open inside, so it
 * leads each query to the transaction that is current then.
 */
final class BatchConnection implements Proxies.Calls {
    /** For rows that were added with no scope open. The label tells {@code refuseWritesOutsideScopes} so. */
    private static final TransactionDefinition APART = TransactionDefinition.builder()
            .name("DSLContext.batched")
            .labels("txweave.unscoped")
            .propagation(Propagation.NOT_SUPPORTED)
            .build();

    /** The call's part in one transaction, or outside any. */
    record Leg(WaitingRows rows, Connection connection, Map<BatchStatement, PreparedStatement> statements) {}

    private final TransactionManager manager;
    private final DataSource dataSource;
    private final WaitingRows outside = WaitingRows.outsideTransactions();
    private final Map<WaitingRows, Leg> legs = new HashMap<>();

    /** For a scope with no transaction. Its rows are stored even if it fails, as they would be with no batch. */
    private final TransactionSynchronization sendOutside = new TransactionSynchronization() {
        @Override
        public void suspend() {
            outside.flush();
        }

        @Override
        public void flush() {
            outside.flush();
        }

        @Override
        public void beforeCommit(boolean readOnly) {
            outside.flush();
        }

        @Override
        public void beforeCompletion() {
            outside.flush();
        }
    };

    /** Null if the call began with no transaction. */
    private final @Nullable Thread transactionThread;

    /** Whether no scope was open when {@link #outside} was last given out. */
    private boolean unscoped;

    private boolean closed;

    private BatchConnection(TransactionManager manager, DataSource dataSource) {
        this.manager = manager;
        this.dataSource = dataSource;
        this.transactionThread = WaitingRows.ofTransaction(manager) == null ? null : Thread.currentThread();
    }

    static Connection open(TransactionManager manager, DataSource dataSource) {
        return Proxies.of(Connection.class, new BatchConnection(manager, dataSource));
    }

    @Override
    public @Nullable Object answer(Method method, @Nullable Object[] arguments) throws Throwable {
        switch (method.getName()) {
            case "close" -> {
                close();
                return null;
            }
            case "isClosed" -> {
                return closed;
            }
            case "toString" -> {
                return "batched connection of " + dataSource;
            }
            default -> {}
        }
        Leg leg = currentLeg();
        if (Statement.class.isAssignableFrom(method.getReturnType())) {
            leg.rows().send();
        }
        // jOOQ holds rows back in no other kind of statement.
        return method.getName().equals("prepareStatement") && arguments.length == 1
                ? BatchStatement.prepare(this, leg, (String) Objects.requireNonNull(arguments[0]))
                : Proxies.forward(leg.connection(), method, arguments);
    }

    Leg currentLeg() throws SQLException {
        WaitingRows rows = currentRows();
        Leg leg = legs.get(rows);
        if (leg == null) {
            // A transaction closes its connections when it ends.
            legs.keySet().removeIf(WaitingRows::hasEnded);
            leg = new Leg(rows, dataSource.getConnection(), new HashMap<>());
            legs.put(rows, leg);
        }
        return leg;
    }

    WaitingRows currentRows() throws SQLException {
        if (closed) {
            throw new SQLException(
                    "This configuration belonged to a batched() call that has ended. Nothing was done. Attach the"
                            + " query or record to the configuration that you called batched() on.",
                    "08003");
        }
        if (transactionThread != null && !transactionThread.equals(Thread.currentThread())) {
            throw new SQLException(
                    "This configuration belongs to a batched() call in a transaction on " + transactionThread
                            + ". Nothing was done. Give each thread its own transaction and its own batch.",
                    "25000");
        }
        WaitingRows rows = WaitingRows.ofTransaction(manager);
        TransactionStatus scope =
                manager.currentStatus().filter(status -> !status.isCompleted()).orElse(null);
        // Nothing announces a scope or a transaction that begins with none open, so the rows from before it are sent
        // now.
        if (!outside.isEmpty() && (rows != null || (unscoped && scope != null))) {
            manager.run(APART, status -> outside.send());
        }
        if (rows != null) {
            return rows;
        }
        unscoped = scope == null;
        if (scope != null) {
            scope.register(sendOutside);
        }
        return outside;
    }

    /** jOOQ has sent its last batch by now, unless a scope's boundary came between. */
    private void close() throws SQLException {
        if (closed) {
            return;
        }
        try {
            currentRows().send();
        } finally {
            closed = true;
            legs.values().forEach(leg -> JDBCUtils.safeClose(leg.connection()));
            legs.clear();
        }
    }
}
