package dev.txweave.mybatis;

import org.apache.ibatis.executor.Executor;
import org.apache.ibatis.executor.loader.ResultLoader;
import org.apache.ibatis.plugin.Interceptor;
import org.apache.ibatis.plugin.Invocation;
import org.apache.ibatis.session.Configuration;

/**
 * Leads a lazy load that has left its session to the current one. MyBatis opens an executor for such a load, which
 * would not see the transaction's batch, and would publish uncommitted rows to the second-level cache at once.
 */
final class LazyLoads implements Interceptor {
    private static final StackWalker STACK = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

    /** From here to whoever asked the configuration for an executor. */
    private static final int FRAMES = 8;

    private final Configuration configuration;
    private final Proxies.Calls queries;

    private LazyLoads(Configuration configuration, Proxies.Calls queries) {
        this.configuration = configuration;
        this.queries = queries;
    }

    static void install(Configuration configuration, Proxies.Calls queries) {
        synchronized (LazyLoads.class) {
            if (configuration.getInterceptors().stream().noneMatch(LazyLoads.class::isInstance)) {
                configuration.addInterceptor(new LazyLoads(configuration, queries));
            }
        }
    }

    @Override
    public Object plugin(Object target) {
        if (!(target instanceof Executor) || !isForLazyLoad()) {
            return target;
        }
        Object led = Proxies.of(
                Executor.class,
                (method, arguments) -> method.getName().equals("query")
                        ? queries.answer(method, arguments)
                        : Proxies.forward(target, method, arguments));
        // The earlier plug-ins are inside the target, which the queries no longer pass.
        for (Interceptor earlier : configuration.getInterceptors()) {
            if (equals(earlier)) {
                break;
            }
            led = earlier.plugin(led);
        }
        return led;
    }

    @Override
    public Object intercept(Invocation invocation) throws Throwable {
        return invocation.proceed();
    }

    private static boolean isForLazyLoad() {
        return STACK.walk(frames -> frames.limit(FRAMES)
                .anyMatch(frame -> frame.getDeclaringClass() == ResultLoader.class
                        && frame.getMethodName().equals("newExecutor")));
    }
}
