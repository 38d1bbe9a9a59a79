package dev.txweave.spring.internal.backend;

import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.datasource.ConnectionHolder;
import org.springframework.util.ReflectionUtils;

/** Calls what Spring offers to subclasses, on objects that the application has already made. */
public final class Protected {
    private static final Method IS_TRANSACTION_ACTIVE = find(ConnectionHolder.class, "isTransactionActive");

    private Protected() {}

    /** Spring's JPA manager, and code that binds a connection by hand, leave the holder unsynchronized. */
    static boolean holdsTransaction(ConnectionHolder holder) {
        return !holder.isSynchronizedWithTransaction() || Boolean.TRUE.equals(call(IS_TRANSACTION_ACTIVE, holder));
    }

    public static Method find(Class<?> type, String name) {
        Method method = ReflectionUtils.findMethod(type, name);
        if (method == null) {
            throw new IllegalStateException(type.getName() + " has no " + name + "() in this version of Spring. Use"
                    + " Spring Boot 3.5 or 4, or set txweave.enabled=false.");
        }
        ReflectionUtils.makeAccessible(method);
        return method;
    }

    public static @Nullable Object call(Method method, Object target) {
        return ReflectionUtils.invokeMethod(method, target);
    }
}
