package dev.txweave.conformance.rig;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.Statement;
import java.util.concurrent.atomic.AtomicBoolean;

/** Sees the calls on a real JDBC object and on all that comes from it, and can make them fail. */
public interface Tap {
    Tap NONE = Call::proceed;

    Object on(Call call) throws Throwable;

    /** A call on its way to the real object. */
    record Call(Object target, Method method, Object[] arguments) {
        public String name() {
            return method.getName();
        }

        /** Such as {@code rollback()}, {@code rollback(Savepoint)} or {@code execute(SAVEPOINT s)}. */
        @Override
        public String toString() {
            if (arguments == null) {
                return name() + "()";
            }
            Object first = arguments[0];
            boolean plain = first instanceof String || first instanceof Boolean || first instanceof Number;
            return name() + "(" + (plain ? first : method.getParameterTypes()[0].getSimpleName()) + ")";
        }

        public Object proceed() throws Throwable {
            try {
                return method.invoke(target, arguments);
            } catch (InvocationTargetException thrown) {
                throw thrown.getCause();
            }
        }
    }

    /** Throws in place of every call that matches. */
    static Tap failing(String pattern, Throwable failure) {
        return call -> {
            if (call.toString().matches(pattern)) {
                throw failure;
            }
            return call.proceed();
        };
    }

    /** Throws once the first call that matches has taken effect. */
    static Tap failingAfter(String pattern, Throwable failure) {
        AtomicBoolean done = new AtomicBoolean();
        return call -> {
            Object result = call.proceed();
            if (call.toString().matches(pattern) && !done.getAndSet(true)) {
                throw failure;
            }
            return result;
        };
    }

    /** The wrapper answers {@code unwrap} as JDBC prescribes: with itself, if it is of the type. */
    default <T> T wrap(Class<T> type, Object target) {
        return type.cast(Proxy.newProxyInstance(
                Tap.class.getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> {
                    Call call = new Call(target, method, arguments);
                    if (method.getDeclaringClass() == Object.class) {
                        return call.name().equals("equals") ? proxy == arguments[0] : call.proceed();
                    }
                    if (call.name().equals("unwrap") && ((Class<?>) arguments[0]).isInstance(proxy)) {
                        return proxy;
                    }
                    Object result = on(call);
                    return result != null && isTapped(method.getReturnType())
                            ? wrap(method.getReturnType(), result)
                            : result;
                }));
    }

    private static boolean isTapped(Class<?> type) {
        return Statement.class.isAssignableFrom(type)
                || type == Connection.class
                || type == ResultSet.class
                || type == DatabaseMetaData.class;
    }
}
