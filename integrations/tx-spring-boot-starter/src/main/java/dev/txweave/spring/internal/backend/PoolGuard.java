package dev.txweave.spring.internal.backend;

import dev.txweave.TransactionManager;
import dev.txweave.jdbc.internal.PoolAccess;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import javax.sql.DataSource;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.aop.support.AopUtils;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * Stands before a {@code DataSource} bean to refuse writes outside scopes, where Spring's libraries go to the pool itself.
 * The proxy has the pool's class if that can be extended, and does nothing until there is a manager on that pool.
 */
public final class PoolGuard implements MethodInterceptor {
    private final DataSource bare;
    private final BooleanSupplier inForce;
    private final List<User> users = new CopyOnWriteArrayList<>();

    /** A manager on the pool, and the key of the holders that are bound for it. */
    private record User(TransactionManager manager, DataSource key, PoolAccess access) {
        boolean permitsWrites() {
            return manager.currentStatus().filter(scope -> !scope.isCompleted()).isPresent()
                    || TransactionHolder.isSprings(TransactionSynchronizationManager.getResource(key));
        }
    }

    private PoolGuard(DataSource bare, BooleanSupplier inForce) {
        this.bare = bare;
        this.inForce = inForce;
    }

    /**
     * Wraps a bean.
     *
     * @param inForce false while the context starts and closes, which is when tools make and drop the schema
     */
    public static Object before(DataSource bean, BooleanSupplier inForce, @Nullable ClassLoader loader) {
        ProxyFactory factory = new ProxyFactory(bean);
        int modifiers = bean.getClass().getModifiers();
        factory.setProxyTargetClass(Modifier.isPublic(modifiers) && !Modifier.isFinal(modifiers));
        factory.addAdvice(new PoolGuard(bean, inForce));
        return factory.getProxy(loader);
    }

    /** Finds the guard of a manager's pool, also beneath a wrapper that another post-processor has added. */
    static PoolGuard of(DataSource pool) {
        try {
            return pool.unwrap(PoolGuard.class);
        } catch (SQLException | RuntimeException absent) {
            throw new IllegalArgumentException(
                    "txweave.refuse-writes-outside-scopes cannot guard " + pool + ". Make that DataSource a bean, or a"
                            + " wrapper whose unwrap() leads to one.",
                    absent);
        }
    }

    /** What transactions borrow from, since they have guards of their own. */
    DataSource beneath(DataSource pool) {
        return pool instanceof Advised proxy && AopUtils.isAopProxy(pool) && proxy.indexOf(this) >= 0 ? bare : pool;
    }

    void serve(TransactionManager manager, DataSource key, PoolAccess access) {
        users.add(new User(manager, key, access));
    }

    /** It decides at each call, since a manager borrows its connection before its transaction shows on the thread. */
    @SuppressWarnings("ReferenceEquality")
    Connection guard(Connection connection) {
        if (users.isEmpty() || !inForce.getAsBoolean()) {
            return connection;
        }
        Connection refusing = users.get(0).access.refusingWrites(connection);
        InvocationHandler calls = (proxy, method, arguments) -> switch (method.getName()) {
            case "equals" -> proxy == arguments[0];
            case "hashCode" -> System.identityHashCode(proxy);
            default ->
                AopUtils.invokeJoinpointUsingReflection(
                        users.stream().anyMatch(User::permitsWrites) ? connection : refusing, method, arguments);
        };
        return (Connection)
                Proxy.newProxyInstance(PoolGuard.class.getClassLoader(), new Class<?>[] {Connection.class}, calls);
    }

    @Override
    public @Nullable Object invoke(MethodInvocation invocation) throws Throwable {
        @Nullable Object[] arguments = invocation.getArguments();
        if (arguments.length == 1 && arguments[0] == PoolGuard.class) {
            return invocation.getMethod().getName().equals("unwrap") ? this : true;
        }
        Object result = invocation.proceed();
        return result instanceof Connection connection && invocation.getMethod().getReturnType() == Connection.class
                ? guard(connection)
                : result;
    }
}
