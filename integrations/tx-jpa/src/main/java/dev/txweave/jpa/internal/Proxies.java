package dev.txweave.jpa.internal;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import org.jspecify.annotations.Nullable;

/** JDK proxies, which keep working when a later JPA or JDBC adds methods. */
public final class Proxies {
    private static final Object[] NO_ARGUMENTS = {};

    /** Answers every call but those of {@link Object}. */
    public interface Handler {
        @Nullable
        Object handle(Object proxy, Call call) throws Throwable;
    }

    /** A call that can be passed on, now or later. */
    public static final class Call {
        public final Method method;
        public final Object[] arguments;

        private Call(Method method, Object[] arguments) {
            this.method = method;
            this.arguments = arguments;
        }

        public String name() {
            return method.getName();
        }

        public Call withArgument(int index, Object value) {
            Object[] changed = arguments.clone();
            changed[index] = value;
            return new Call(method, changed);
        }

        /** Whether this is an {@code unwrap} that the proxy can answer. Spring's proxies take null for "any type". */
        public boolean unwrapsTo(Object proxy) {
            return name().equals("unwrap") && (!(arguments[0] instanceof Class<?> type) || type.isInstance(proxy));
        }

        @Nullable
        public Object on(Object target) throws Throwable {
            try {
                return method.invoke(target, arguments);
            } catch (InvocationTargetException wrapper) {
                throw wrapper.getTargetException();
            }
        }
    }

    private Proxies() {}

    public static <T> T create(Class<T> type, String description, Handler handler) {
        return type.cast(create(new Class<?>[] {type}, description, handler));
    }

    public static Object create(Class<?>[] types, String description, Handler handler) {
        return Proxy.newProxyInstance(Proxies.class.getClassLoader(), types, (proxy, method, arguments) -> {
            if (method.getDeclaringClass() != Object.class) {
                return handler.handle(proxy, new Call(method, arguments == null ? NO_ARGUMENTS : arguments));
            }
            return switch (method.getName()) {
                case "equals" -> proxy == arguments[0];
                case "hashCode" -> System.identityHashCode(proxy);
                default -> description;
            };
        });
    }
}
