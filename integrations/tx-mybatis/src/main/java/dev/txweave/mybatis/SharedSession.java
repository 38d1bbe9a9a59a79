package dev.txweave.mybatis;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.Propagation;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionManager;
import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionStatus;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.util.Objects;
import javax.sql.DataSource;
import org.apache.ibatis.session.Configuration;
import org.apache.ibatis.session.ExecutorType;
import org.apache.ibatis.session.SqlSession;
import org.jspecify.annotations.Nullable;

/** Leads each call to the current transaction's session, or to one that lasts for that call alone. */
final class SharedSession implements InvocationHandler {
    /** Shared sessions over one configuration use one real session, since two would not see each other's caches. */
    private record Key(Configuration configuration) {}

    private final TransactionManager manager;
    private final Configuration configuration;
    private final DataSource dataSource;
    private final ExecutorType executorType;
    private final Key key;

    SharedSession(
            TransactionManager manager, Configuration configuration, DataSource dataSource, ExecutorType executorType) {
        this.manager = manager;
        this.configuration = configuration;
        this.dataSource = dataSource;
        this.executorType = executorType;
        this.key = new Key(configuration);
    }

    @Override
    public @Nullable Object invoke(Object proxy, Method method, @Nullable Object @Nullable [] given) throws Throwable {
        @Nullable Object[] arguments = given == null ? new Object[0] : given;
        return switch (method.getName()) {
            case "getConfiguration" -> configuration;
            case "getMapper" ->
                configuration.getMapper((Class<?>) Objects.requireNonNull(arguments[0], "type"), (SqlSession) proxy);
            case "close" -> null;
            case "equals" -> isSame(proxy, arguments[0]);
            case "hashCode" -> hashCode();
            case "toString" -> "shared " + executorType + " SqlSession";
            default -> {
                TransactionStatus status = manager.currentStatus()
                        .filter(TransactionStatus::isActive)
                        .orElse(null);
                yield status == null ? callAlone(method, arguments) : callIn(status, method, arguments);
            }
        };
    }

    @SuppressWarnings("ReferenceEquality")
    private static boolean isSame(Object proxy, @Nullable Object other) {
        return proxy == other;
    }

    private @Nullable Object callIn(TransactionStatus status, Method method, @Nullable Object[] arguments)
            throws Throwable {
        switch (method.getName()) {
            case "commit" -> sessionOf(status).flush();
            case "rollback" -> doom(status);
            default -> {
                return sessionOf(status).call(method, arguments);
            }
        }
        return null;
    }

    /** Through a joined scope, so that the method which began the transaction cannot return as if it had committed. */
    private void doom(TransactionStatus status) {
        TransactionDefinition joined = TransactionDefinition.builder()
                .name("SqlSession.rollback")
                .propagation(Propagation.MANDATORY)
                .readOnly(status.isReadOnly())
                .build();
        manager.run(joined, TransactionStatus::setRollbackOnly);
    }

    private BoundSession sessionOf(TransactionStatus status) {
        BoundSession session = status.resource(key, BoundSession.class).orElse(null);
        if (session == null) {
            session = new BoundSession(configuration, dataSource, executorType);
            status.register(session);
            status.bindResource(key, session);
        } else if (session.executorType() != executorType) {
            throw new IllegalTransactionStateException(status.name() + " used a " + executorType + " session, but its"
                    + " transaction has a " + session.executorType() + " one, and the two would not see each other's"
                    + " batches and caches. Nothing was done. Use one type, or a REQUIRES_NEW method for the other.");
        }
        return session;
    }

    private @Nullable Object callAlone(Method method, @Nullable Object[] arguments) throws Throwable {
        switch (method.getName()) {
            case "selectCursor", "getConnection" ->
                throw needsTransaction(method, "its result would be closed at once");
            case "rollback" -> throw needsTransaction(method, "each statement has committed by itself");
            default -> {}
        }
        BoundSession session = new BoundSession(configuration, dataSource, executorType);
        // With auto-commit on, a call that fails may have changed rows all the same.
        TransactionOutcome outcome = TransactionOutcome.UNKNOWN;
        try {
            Object result = session.call(method, arguments);
            session.flush();
            outcome = TransactionOutcome.COMMITTED;
            session.afterCommit();
            return result;
        } finally {
            session.afterCompletion(outcome);
        }
    }

    private static IllegalTransactionStateException needsTransaction(Method method, String reason) {
        return new IllegalTransactionStateException("SqlSession." + method.getName() + " is refused, because with no"
                + " transaction " + reason + ". Call it from a @Transactional method.");
    }
}
