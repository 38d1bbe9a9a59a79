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

    /** The proxies of MyBatis and Jdbi run a default method as it is, advice and all. */
    private final boolean targetIsLibrarys;

    private final InvocationHandler inScope = this::proceedInScope;
    private final Map<Method, Route> routes = new HashMap<>();

    /**
     * @param callable the interface's method, made accessible
     * @param boundary null if the method is not transactional, or the target sees to that
     * @param transactional whether the call gets a boundary, here or in the target
     */
    private record Route(Method callable, @Nullable TransactionBoundary boundary, boolean transactional) {}

    ProxyHandler(Class<?> type, Object target, NameRules rules) {
        this.target = target;
        targetIsLibrarys = Proxy.isProxyClass(target.getClass())
                && Proxy.getInvocationHandler(target)
                        .getClass()
                        .getName()
                        .matches("(dev.txweave.mybatis|org.apache.ibatis|org.jdbi)\\..*");
        for (Method method : type.getMethods()) {
            if (!Modifier.isStatic(method.getModifiers())) {
                routes.put(method, StandIns.read(target.getClass(), seen -> route(type, method, seen, rules)));
            }
        }
    }

    boolean hasTransactionalMethod() {
        return routes.values().stream().anyMatch(Route::transactional);
    }

    private Route route(Class<?> proxied, Method called, Class<?> targetClass, NameRules rules) {
        if (!called.trySetAccessible()) {
            Class<?> owner = called.getDeclaringClass();
            throw new IllegalArgumentException(owner.getName() + " is closed to the module dev.txweave, which has to"
                    + " call it. Make it public and export " + owner.getPackageName() + ", or open that package.");
        }
        // If the target's class is a twin, so are the interface and its methods.
        Class<?> type = proxied;
        Method seen = called;
        if (targetClass != target.getClass()) {
            for (Supertype supertype : Supertype.hierarchyOf(targetClass)) {
                type = supertype.type().getName().equals(proxied.getName()) ? supertype.type() : type;
            }
            seen = Objects.requireNonNull(
                    Methods.among(type.getMethods(), called.getName(), Methods.descriptorOf(called)));
        }
        Method declared = Methods.unbridged(seen);
        Method body = Objects.requireNonNullElse(Methods.implementationIn(targetClass, declared), declared);
        if (targetHasBoundary(declared, targetIsLibrarys && declared.isDefault() ? declared : body)) {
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
        return Interception.run(route.boundary, inScope, proxy, route.callable, arguments);
    }

    /** A library's module may be waiting behind the target, to open the scope that is open already. */
    private @Nullable Object proceedInScope(Object proxy, Method method, @Nullable Object @Nullable [] arguments)
            throws Throwable {
        if (!targetIsLibrarys) {
            return proceed(method, arguments);
        }
        Interception.SERVED.set(method);
        try {
            return proceed(method, arguments);
        } finally {
            Interception.SERVED.remove();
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
