package dev.txweave.mybatis;

import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import javax.sql.DataSource;
import org.apache.ibatis.executor.ExecutorException;
import org.apache.ibatis.transaction.managed.ManagedTransaction;
import org.jspecify.annotations.Nullable;

/**
 * Gives an executor its connection, and notices batched rows that never reach the database. It watches the JDBC
 * statements, because lazy loads, nested selects and plug-ins flush or drop a batch without passing the session.
 */
final class BatchWatch extends ManagedTransaction {
    private final boolean batching;
    private final Set<Statement> waiting = Collections.newSetFromMap(new IdentityHashMap<>());
    private @Nullable Connection watched;
    private @Nullable Throwable loss;

    BatchWatch(DataSource dataSource, boolean batching) {
        super(dataSource, null, true);
        this.batching = batching;
    }

    @Override
    public Connection getConnection() throws SQLException {
        Connection connection = super.getConnection();
        if (batching && watched == null) {
            watched = Proxies.of(Connection.class, (method, arguments) -> {
                Object result = Proxies.forward(connection, method, arguments);
                return result instanceof Statement statement && Statement.class.isAssignableFrom(method.getReturnType())
                        ? Proxies.of(method.getReturnType(), (call, values) -> watch(statement, call, values))
                        : result;
            });
        }
        return watched == null ? connection : watched;
    }

    /** For the application, whose own batches are its own business. */
    Connection unwatchedConnection() throws SQLException {
        return super.getConnection();
    }

    boolean hasWaitingRows() {
        return !waiting.isEmpty();
    }

    /** Why rows were lost whose calls had all returned normally, if any were. */
    @Nullable
    Throwable loss() {
        return loss;
    }

    void setLoss(@Nullable Throwable reason) {
        loss = reason;
    }

    private void lose(Throwable reason) {
        loss = loss == null ? reason : loss;
    }

    private @Nullable Object watch(Statement statement, Method method, @Nullable Object[] arguments) throws Throwable {
        switch (method.getName()) {
            case "addBatch" -> {
                Proxies.forward(statement, method, arguments);
                waiting.add(statement);
                return null;
            }
            case "executeBatch", "executeLargeBatch" -> {
                waiting.remove(statement);
                try {
                    return Proxies.forward(statement, method, arguments);
                } catch (Throwable failure) {
                    lose(failure);
                    throw failure;
                }
            }
            case "close", "clearBatch" -> {
                if (waiting.remove(statement)) {
                    lose(new ExecutorException("MyBatis dropped batched statements that it had not run."));
                }
            }
            default -> {}
        }
        return Proxies.forward(statement, method, arguments);
    }
}
