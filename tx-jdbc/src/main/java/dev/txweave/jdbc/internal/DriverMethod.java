package dev.txweave.jdbc.internal;

import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** A getter on a driver's own connection interface, called by reflection because no driver is a dependency. */
final class DriverMethod {
    private final String interfaceName;
    private final String methodName;

    /** By the class of the pool's connection. Values of a JDK type keep no class loader of ours alive. */
    private final ClassValue<Method[]> methods = new ClassValue<>() {
        @Override
        protected Method[] computeValue(Class<?> connectionType) {
            ClassLoader[] loaders = {
                connectionType.getClassLoader(),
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

    /** Returns null if the connection is another driver's, or hides the driver's. */
    @Nullable
    Object call(Connection connection) {
        Method[] found = methods.get(connection.getClass());
        try {
            return found.length == 0 ? null : found[0].invoke(connection.unwrap(found[0].getDeclaringClass()));
        } catch (SQLException | ReflectiveOperationException | RuntimeException unreachable) {
            return null;
        }
    }
}
