package dev.txweave.weaving;

import dev.txweave.TransactionBoundary;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Runs the calls of a JDK proxy on its target, each inside the boundary that was settled when the proxy was made. */
final class ProxyHandler implements InvocationHandler {
    private final Object target;
    private final Map<Method, Route> routes = new HashMap<>();

    /**
     * @param callable the interface's method, made accessible
     * @param boundary null if the method is not transactional, or the target sees to that
     * @param transactional whether the call gets a boundary, here or in the target
     */
    private record Route(Method callable, @Nullable TransactionBoundary boundary, boolean transactional) {}

    ProxyHandler(Class<?> type, Object target, NameRules rules) {
        this.target = target;
        for (Method method : type.getMethods()) {
            if (!Modifier.isStatic(method.getModifiers())) {
                routes.put(method, route(type, method, rules));
            }
        }
    }

    boolean hasTransactionalMethod() {
        return routes.values().stream().anyMatch(Route::transactional);
    }

    private Route route(Class<?> type, Method called, NameRules rules) {
        if (!called.trySetAccessible()) {
            Class<?> owner = called.getDeclaringClass();
            throw new IllegalArgumentException(owner.getName() + " is closed to the module dev.txweave, which has to"
                    + " call it. Make it public and export " + owner.getPackageName() + ", or open that package.");
        }
        Method declared = Methods.unbridged(called);
        Method body = Objects.requireNonNullElse(Methods.implementationIn(target.getClass(), declared), declared);
        if (targetHasBoundary(declared, body)) {
            return new Route(called, null, true);
        }
        // The class of a lambda or a proxy has a name that means nothing, and no annotations but its interfaces'.
        Class<?> owner = body.getDeclaringClass();
        Method named = owner.isHidden() || Proxy.isProxyClass(owner) ? declared : body;
        Declaration declaration = declarationFor(type, declared, body);
        if (declaration == null) {
            LostAnnotations.check(body);
        }
        TransactionalMethod settings = declaration != null
                ? TransactionalMethod.of(named, declaration)
                : rules.match(named).orElse(null);
        return new Route(called, settings == null ? null : settings.boundary(), settings != null);
    }

    /** The target may inherit the body from a class that knows nothing of the interface, so both are searched. */
    private static @Nullable Declaration declarationFor(Class<?> type, Method declared, Method body) {
        Declaration ofBody = Declaration.of(body);
        Declaration ofInterface = Declaration.of(declared);
        if (ofBody != null && (ofBody.isOnMethod() || ofInterface == null || !ofInterface.isOnMethod())) {
            return ofBody;
        }
        return ofInterface != null || !Methods.isCoveredByItsType(declared) ? ofInterface : Declaration.on(type);
    }

    private boolean targetHasBoundary(Method declared, Method body) {
        ProxyHandler inner = behind(target);
        if (inner != null) {
            return inner.routes.values().stream()
                    .anyMatch(route -> route.transactional
                            && route.callable.getName().equals(declared.getName())
                            && Arrays.equals(route.callable.getParameterTypes(), declared.getParameterTypes()));
        }
        WovenCode code = new WovenCode(body.getDeclaringClass());
        return Declaration.of(body) != null
                ? code.isWoven(body)
                : !code.byWovenRules(body).isEmpty();
    }

    private static @Nullable ProxyHandler behind(@Nullable Object object) {
        return object != null
                        && Proxy.isProxyClass(object.getClass())
                        && Proxy.getInvocationHandler(object) instanceof ProxyHandler handler
                ? handler
                : null;
    }

    @Override
    public @Nullable Object invoke(Object proxy, Method method, @Nullable Object @Nullable [] arguments)
            throws Throwable {
        Route route = routes.get(method);
        if (route == null) {
            return answerForObject(method, arguments);
        }
        if (route.boundary == null) {
            return proceed(route.callable, arguments);
        }
        TransactionBoundary.Call call = route.boundary.enter();
        while (true) {
            Object result;
            try {
                result = proceed(route.callable, arguments);
            } catch (Throwable failure) {
                if (call.retryAfterThrow(failure)) {
                    continue;
                }
                throw failure;
            }
            if (!call.retryAfterReturn(method.getReturnType().isPrimitive() ? null : result)) {
                return result;
            }
        }
    }

    /** Two proxies are equal if their targets are. */
    private @Nullable Object answerForObject(Method method, @Nullable Object @Nullable [] arguments) throws Throwable {
        if (arguments == null) {
            return proceed(method, null);
        }
        ProxyHandler other = behind(arguments[0]);
        return other != null && target.equals(other.target);
    }

    private @Nullable Object proceed(Method method, @Nullable Object @Nullable [] arguments) throws Throwable {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException thrown) {
            throw Objects.requireNonNullElse(thrown.getCause(), thrown);
        }
    }
}
