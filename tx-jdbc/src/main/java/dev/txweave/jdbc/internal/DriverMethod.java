package dev.txweave.jdbc.internal;

import java.lang.reflect.Method;
import java.sql.SQLException;
import java.sql.Wrapper;
import org.jspecify.annotations.Nullable;

/** A method of a driver's or a pool's own type, called by reflection because none of them is a dependency. */
final class DriverMethod {
    private final String typeName;
    private final String[] path;

    /** By the wrapper's class: the type, and then the methods. JDK values keep no class loader of ours alive. */
    private final ClassValue<Object[]> resolved = new ClassValue<>() {
        @Override
        protected Object[] computeValue(Class<?> wrapperType) {
            ClassLoader[] loaders = {
                wrapperType.getClassLoader(),
                Thread.currentThread().getContextClassLoader(),
                DriverMethod.class.getClassLoader()
            };
            for (ClassLoader loader : loaders) {
                try {
                    return resolve(Class.forName(typeName, false, loader));
                } catch (ReflectiveOperationException | LinkageError | RuntimeException notThere) {
                    Log.LOG.trace("{} is not in {}, or lacks a method", typeName, loader, notThere);
                }
            }
            return new Object[0];
        }
    };

    /** Each method of the path is called on the result of the one before. An empty path gives the object itself. */
    DriverMethod(String typeName, String... path) {
        this.typeName = typeName;
        this.path = path;
    }

    private Object[] resolve(Class<?> type) throws NoSuchMethodException {
        Object[] steps = new Object[path.length + 1];
        steps[0] = type;
        Class<?> owner = type;
        for (int i = 0; i < path.length; i++) {
            Method method = find(owner, path[i]);
            steps[i + 1] = method;
            owner = method.getReturnType();
        }
        return steps;
    }

    private static Method find(Class<?> owner, String name) throws NoSuchMethodException {
        for (Method method : owner.getMethods()) {
            if (method.getName().equals(name) && method.getParameterCount() == (name.startsWith("set") ? 1 : 0)) {
                return method;
            }
        }
        Method hidden = owner.getDeclaredMethod(name);
        hidden.setAccessible(true);
        return hidden;
    }

    /** Returns null if the wrapper holds no such type, or hides it. Only a setter takes an argument. */
    @Nullable
    Object call(Wrapper wrapper, Object... argument) {
        Object[] steps = resolved.get(wrapper.getClass());
        try {
            // Asked first, because H2 writes a failed unwrap into its trace file.
            if (steps.length == 0 || !wrapper.isWrapperFor((Class<?>) steps[0])) {
                return null;
            }
            return follow(steps, wrapper.unwrap((Class<?>) steps[0]), argument);
        } catch (SQLException | RuntimeException unreachable) {
            return null;
        }
    }

    /** Like {@link #call}, on an object that has been unwrapped already. */
    @Nullable
    Object callOn(@Nullable Object unwrapped) {
        Object[] steps = unwrapped == null ? null : resolved.get(unwrapped.getClass());
        return steps == null || steps.length == 0 ? null : follow(steps, unwrapped);
    }

    private static @Nullable Object follow(Object[] steps, @Nullable Object start, Object... argument) {
        try {
            Object result = start;
            for (int i = 1; i < steps.length; i++) {
                result = ((Method) steps[i]).invoke(result, argument);
            }
            return result;
        } catch (ReflectiveOperationException | RuntimeException unreachable) {
            return null;
        }
    }
}
