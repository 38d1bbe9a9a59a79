package dev.txweave.mybatis;

import java.util.Arrays;
import java.util.function.BooleanSupplier;
import org.apache.ibatis.executor.BatchExecutor;
import org.apache.ibatis.executor.Executor;
import org.apache.ibatis.executor.ReuseExecutor;
import org.apache.ibatis.executor.SimpleExecutor;
import org.apache.ibatis.plugin.Interceptor;
import org.apache.ibatis.session.Configuration;
import org.apache.ibatis.session.ExecutorType;
import org.apache.ibatis.transaction.Transaction;

/**
 * One session's executor, put together as {@code Configuration.newExecutor} would, but with the second-level cache and
 * lazy loads in the adapter's hands.
 *
 * @param whole the executor with its plug-ins
 * @param belowPlugins where MyBatis runs nested selects
 */
record ExecutorChain(Executor whole, Executor belowPlugins) {

    private static final ClassValue<Boolean> MAKES_ITS_OWN = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            return Arrays.stream(type.getMethods())
                    .anyMatch(method -> method.getName().equals("newExecutor")
                            && method.getParameterCount() == 2
                            && method.getDeclaringClass() != Configuration.class);
        }
    };

    /** Whether the configuration is a subclass with executors of its own, which are then used as they are. */
    static boolean isCustom(Configuration configuration) {
        return MAKES_ITS_OWN.get(configuration.getClass());
    }

    static ExecutorChain of(
            Configuration configuration,
            ExecutorType type,
            Transaction transaction,
            PendingResults pending,
            BooleanSupplier isCurrent) {
        if (isCustom(configuration)) {
            Executor custom = configuration.newExecutor(transaction, type);
            return new ExecutorChain(custom, custom);
        }
        Executor database = switch (type) {
            case SIMPLE -> new SimpleExecutor(configuration, transaction);
            case REUSE -> new ReuseExecutor(configuration, transaction);
            case BATCH -> new BatchExecutor(configuration, transaction);
        };
        Executor belowPlugins = configuration.isCacheEnabled() ? new DeferredCaching(database, pending) : database;
        // A nested select asks this first, and a closed executor sends it to LazyLoads.
        database.setExecutorWrapper(Proxies.of(
                Executor.class,
                (method, arguments) -> method.getName().equals("isClosed")
                        ? !isCurrent.getAsBoolean()
                        : Proxies.forward(belowPlugins, method, arguments)));
        Object whole = belowPlugins;
        for (Interceptor interceptor : configuration.getInterceptors()) {
            whole = interceptor instanceof LazyLoads ? whole : interceptor.plugin(whole);
        }
        return new ExecutorChain((Executor) whole, belowPlugins);
    }
}
