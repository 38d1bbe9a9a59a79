package dev.txweave.jdbi;

import dev.txweave.TransactionManager;
import dev.txweave.internal.hosting.Lookup;
import dev.txweave.weaving.TransactionalMethod;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jdbi.v3.core.extension.ExtensionContext;
import org.jdbi.v3.core.extension.ExtensionHandler;
import org.jdbi.v3.core.extension.ExtensionHandlerCustomizer;
import org.jdbi.v3.core.extension.HandleSupplier;
import org.jspecify.annotations.Nullable;

/** Gives transactions to the annotated methods of SQL objects, which have no class to weave. */
final class AnnotatedSqlObjects implements ExtensionHandlerCustomizer {
    /** Takes the work of one call in place of a proxy. */
    private static final InvocationHandler RUN = (work, method, arguments) -> ((Callable<?>) work).call();

    private final TransactionManager manager;
    private final HandlePerScope handles;

    AnnotatedSqlObjects(TransactionManager manager, HandlePerScope handles) {
        this.manager = manager;
        this.handles = handles;
    }

    @Override
    public ExtensionHandler customize(ExtensionHandler handler, Class<?> type, Method method) {
        // Jdbi's own methods and child objects need their caller's handle. A generated class is woven like any other.
        if (!type.isInterface()
                || method.getDeclaringClass().getName().startsWith("org.jdbi.")
                || has(method, "CreateSqlObject")
                || has(type, "GenerateSqlObject")) {
            return handler;
        }
        InvocationHandler scope = Lookup.INSTANCE.around(type, method, RUN);
        return scope.equals(RUN)
                ? handler
                : (ExtensionHandler) new Scoped(type, method, scope).wrap(ExtensionHandler.class, handler);
    }

    private static boolean has(AnnotatedElement place, String sqlObjectAnnotation) {
        for (Annotation annotation : place.getAnnotations()) {
            if (annotation.annotationType().getName().equals("org.jdbi.v3.sqlobject." + sqlObjectAnnotation)) {
                return true;
            }
        }
        return false;
    }

    /** One transactional method. */
    private final class Scoped {
        private final Class<?> type;
        private final Method method;
        private final InvocationHandler scope;

        /** Whether any transaction will do, so that Jdbi's own, which the manager cannot join, does too. */
        private final boolean joins;

        Scoped(Class<?> type, Method method, InvocationHandler scope) {
            this.type = type;
            this.method = method;
            this.scope = scope;
            joins = TransactionalMethod.byAnnotation(method)
                    .filter(found -> found.definition().toString().contains(" [REQUIRED"))
                    .isPresent();
        }

        /** By reflection, since older versions invoke a handler, and newer ones attach it and invoke the result. */
        Object wrap(Class<?> kind, Object handler) {
            return Proxy.newProxyInstance(kind.getClassLoader(), new Class<?>[] {kind}, (proxy, step, arguments) -> {
                if (step.getName().equals("invoke")) {
                    if (joins
                            && StandaloneHandler.isInBlock(manager)
                            && ((HandleSupplier) arguments[0]).getHandle().isInTransaction()) {
                        return forward(handler, step, arguments);
                    }
                    ThreadTransaction before = ThreadTransaction.find(manager);
                    Callable<@Nullable Object> work = () -> invoke(before, handler, step, arguments);
                    return scope.invoke(work, method, null);
                }
                Object result = forward(handler, step, arguments);
                return step.getName().equals("attachTo")
                        ? wrap(step.getReturnType(), Objects.requireNonNull(result))
                        : result;
            });
        }

        /** The caller's handle belongs to the caller's transaction, so another transaction needs one of its own. */
        private @Nullable Object invoke(
                @Nullable ThreadTransaction before, Object handler, Method step, Object[] arguments) throws Exception {
            ThreadTransaction now = ThreadTransaction.find(manager);
            if (before == null ? now == null : before.isSameAs(now)) {
                return forward(handler, step, arguments);
            }
            HandleSupplier callers = (HandleSupplier) arguments[0];
            ExtensionContext context = ExtensionContext.forExtensionMethod(callers.getConfig(), type, method);
            return callers.getJdbi().withHandle(handle -> {
                HandleSupplier own = Objects.requireNonNull(handles.get());
                Object[] withOwn = arguments.clone();
                withOwn[0] = own;
                return own.invokeInContext(context, () -> forward(handler, step, withOwn));
            });
        }
    }

    private static @Nullable Object forward(Object handler, Method step, Object @Nullable [] arguments)
            throws Exception {
        try {
            return step.invoke(handler, arguments);
        } catch (InvocationTargetException thrown) {
            if (thrown.getCause() instanceof Error error) {
                throw error;
            }
            throw thrown.getCause() instanceof Exception failure ? failure : thrown;
        }
    }
}
