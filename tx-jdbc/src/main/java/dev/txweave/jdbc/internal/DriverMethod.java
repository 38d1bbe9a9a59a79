package dev.txweave.jdbc.internal;

import java.lang.reflect.Method;
import java.sql.SQLException;
import java.sql.Wrapper;
import org.jspecify.annotations.Nullable;

/** A method of a driver's or a pool's own type, called by reflection because none of them is a dependency. */
final class DriverMethod {
    private final String interfaceName;
    private final String methodName;

    /** By the wrapper's class. Values of a JDK type keep no class loader of ours alive. */
    private final ClassValue<Method[]> methods = new ClassValue<>() {
        @Override
        protected Method[] computeValue(Class<?> wrapperType) {
            ClassLoader[] loaders = {
                wrapperType.getClassLoader(),
                Thread.currentThread().getContextClassLoader(),
                DriverMethod.class.getClassLoader()
            };
            for (ClassLoader loader : loaders) {
                try {
                    return new Method[] {
                        Class.forName(interfaceName, false, loader).getMethod(methodName)
                    };
                } catch (ReflectiveOperationException | LinkageError notThere) {
                    Log.LOG.trace("{}.{} is not in {}", interfaceName, methodName, loader, notThere);
                }
            }
            return new Method[0];
        }
    };

    DriverMethod(String interfaceName, String methodName) {
        this.interfaceName = interfaceName;
        this.methodName = methodName;
    }

    /** Returns null if the wrapper holds no such type, or hides it. */
    @Nullable
    Object call(Wrapper wrapper) {
        Method[] found = methods.get(wrapper.getClass());
        try {
            return found.length == 0 ? null : found[0].invoke(wrapper.unwrap(found[0].getDeclaringClass()));
        } catch (SQLException | ReflectiveOperationException | RuntimeException unreachable) {
            return null;
        }
    }
}
