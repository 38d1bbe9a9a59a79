package dev.txweave.mybatis;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.Propagation;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionManager;
import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionStatus;
import dev.txweave.mybatis.BoundSession.Keeps;
import dev.txweave.mybatis.ThreadTransaction.Call;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import javax.sql.DataSource;
import org.apache.ibatis.session.Configuration;
import org.apache.ibatis.session.ExecutorType;
import org.apache.ibatis.session.SqlSession;
import org.jspecify.annotations.Nullable;

/** Leads each call to the current transaction's session, or to one that lasts for that call alone. */
final class SharedSession implements InvocationHandler {
    /** Shared sessions over one configuration use one real session, since two would not see each other's batches. */
    private record MainKey(Configuration configuration) {}

    /** A side session keeps nothing between calls. It serves a container's own code, and other sessions' lazy loads. */
    private record SideKey(Configuration configuration, ExecutorType type) {}

    /** A joined scope, so that the method which began the transaction cannot return as if it had committed. */
    private static final TransactionDefinition ROLLBACK = TransactionDefinition.builder()
            .name("SqlSession.rollback")
            .propagation(Propagation.MANDATORY)
            .readOnly(true)
            .build();

    private final TransactionManager manager;
    private final ThreadTransaction transaction;
    private final Configuration configuration;
    private final DataSource dataSource;
    private final ExecutorType executorType;
    private final MainKey mainKey;

    /** Kept, because reading a mapper's annotations costs far more than a call. */
    private final Map<Class<?>, Object> mappers = new ConcurrentHashMap<>();

    SharedSession(
            TransactionManager manager, Configuration configuration, DataSource dataSource, ExecutorType executorType) {
        this.manager = manager;
        this.transaction = new ThreadTransaction(manager);
        this.configuration = configuration;
        this.dataSource = dataSource;
        this.executorType = executorType;
        this.mainKey = new MainKey(configuration);
    }

    @Override
    public @Nullable Object invoke(Object proxy, Method method, @Nullable Object @Nullable [] given) throws Throwable {
        @Nullable Object[] arguments = given == null ? new Object[0] : given;
        return switch (method.getName()) {
            case "getConfiguration" -> configuration;
            case "getMapper" ->
                mappers.computeIfAbsent(
                        (Class<?>) Objects.requireNonNull(arguments[0], "type"),
                        type -> AnnotatedMapper.of(type, configuration.getMapper(type, (SqlSession) proxy)));
            case "close" -> null;
            case "equals" -> isSame(proxy, arguments[0]);
            case "hashCode" -> hashCode();
            case "toString" -> "shared " + executorType + " SqlSession";
            default -> {
                TransactionStatus caller = transaction.scope();
                yield transaction.call(
                        status -> callIn(status, caller, method, arguments), () -> callAlone(method, arguments));
            }
        };
    }

    @SuppressWarnings("ReferenceEquality")
    private static boolean isSame(Object proxy, @Nullable Object other) {
        return proxy == other;
    }

    private Call callIn(
            TransactionStatus status, @Nullable TransactionStatus caller, Method method, @Nullable Object[] arguments) {
        if (method.getName().equals("rollback")) {
            return () -> {
                manager.run(ROLLBACK, TransactionStatus::setRollbackOnly);
                return null;
            };
        }
        BoundSession session = caller == null ? sideSession(status, executorType) : mainSession(status, caller);
        if (method.getName().equals("commit")) {
            return () -> {
                session.flush();
                return null;
            };
        }
        return () -> session.call(method, arguments);
    }

    private @Nullable Object callAlone(Method method, @Nullable Object[] arguments) throws Throwable {
        switch (method.getName()) {
            case "selectCursor", "getConnection" ->
                throw needsTransaction(method, "its result would be closed at once");
            case "rollback" -> throw needsTransaction(method, "each statement has committed by itself");
            default -> {}
        }
        return inOwnSession(executorType, session -> () -> session.call(method, arguments));
    }

    /** A lazy load runs in the transaction that is current when it is triggered, as any other query does. */
    @Nullable
    Object load(Method query, @Nullable Object[] arguments) throws Throwable {
        Function<BoundSession, Call> load = session -> () -> session.load(query, arguments);
        return transaction.call(
                status -> load.apply(status.resource(mainKey, BoundSession.class)
                        .orElseGet(() -> sideSession(status, ExecutorType.SIMPLE))),
                () -> inOwnSession(ExecutorType.SIMPLE, load));
    }

    private BoundSession mainSession(TransactionStatus status, TransactionStatus caller) {
        BoundSession session = status.resource(mainKey, BoundSession.class)
                .orElseGet(() -> bind(status, mainKey, executorType, Keeps.BATCH_AND_LOCAL_CACHE));
        if (session.executorType() != executorType) {
            throw new IllegalTransactionStateException(caller.name() + " used a " + executorType
                    + " session, but its transaction has a " + session.executorType() + " one, and"
                    + " the two would not see each other's batches and caches. Nothing was done. Use one type, or a"
                    + " REQUIRES_NEW method for the other.");
        }
        return session;
    }

    private BoundSession sideSession(TransactionStatus status, ExecutorType type) {
        status.resource(mainKey, BoundSession.class).ifPresent(BoundSession::standAside);
        SideKey key = new SideKey(configuration, type);
        return status.resource(key, BoundSession.class).orElseGet(() -> bind(status, key, type, Keeps.NOTHING));
    }

    private BoundSession bind(TransactionStatus status, Object key, ExecutorType type, Keeps keeps) {
        BoundSession session = new BoundSession(
                configuration,
                dataSource,
                type,
                keeps,
                self -> (keeps != Keeps.NOTHING || self.isRunning()) && transaction.hasBound(key, self));
        session.bindTo(status, key);
        return session;
    }

    private @Nullable Object inOwnSession(ExecutorType type, Function<BoundSession, Call> work) throws Throwable {
        BoundSession session = new BoundSession(
                configuration, dataSource, type, Keeps.NOTHING, self -> self.isRunning() && !transaction.exists());
        // With auto-commit on, a call that fails may have changed rows all the same.
        TransactionOutcome outcome = TransactionOutcome.UNKNOWN;
        try {
            Object result = work.apply(session).run();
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
