package dev.txweave.mybatis;

import dev.txweave.internal.hosting.Lookup;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Stands in front of a mapper whose interface has transactional methods, since there is no class to weave. */
final class AnnotatedMapper implements InvocationHandler {
    private final Map<Method, InvocationHandler> transactional = new HashMap<>();
    private final InvocationHandler plain;

    private AnnotatedMapper(Class<?> type, InvocationHandler plain) {
        this.plain = plain;
        for (Method method : type.getMethods()) {
            InvocationHandler handler = Lookup.INSTANCE.around(type, method, plain);
            if (!handler.equals(plain)) {
                transactional.put(method, handler);
            }
        }
    }

    /** Returns the mapper itself if no method needs anything. */
    static Object of(Class<?> type, Object mapper) {
        if (!Proxy.isProxyClass(mapper.getClass())) {
            return mapper;
        }
        // MyBatis' handler runs a default method on the proxy that it is given, so its calls to itself come here too.
        AnnotatedMapper handler = new AnnotatedMapper(type, Proxy.getInvocationHandler(mapper));
        return handler.transactional.isEmpty()
                ? mapper
                : Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler);
    }

    @Override
    public @Nullable Object invoke(Object proxy, Method method, @Nullable Object @Nullable [] arguments)
            throws Throwable {
        return transactional.getOrDefault(method, plain).invoke(proxy, method, arguments);
    }
}
