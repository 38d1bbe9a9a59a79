package dev.txweave.spring.internal.backend;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/** Calls what Spring offers to subclasses, on objects that the application has already made. */
public final class Protected {
    private Protected() {}

    public static Method find(Class<?> type, String name) {
        Method method = ReflectionUtils.findMethod(type, name);
        if (method == null) {
            throw missing(type, name + "()");
        }
        ReflectionUtils.makeAccessible(method);
        return method;
    }

    static boolean isSet(Object target, String flag) {
        Field field = ReflectionUtils.findField(target.getClass(), flag);
        if (field == null) {
            throw missing(target.getClass(), flag);
        }
        ReflectionUtils.makeAccessible(field);
        return Boolean.TRUE.equals(ReflectionUtils.getField(field, target));
    }

    private static IllegalStateException missing(Class<?> type, String member) {
        return new IllegalStateException(type.getName() + " has no " + member + " in this version of Spring. Use"
                + " Spring Boot 3.5 or 4, or set txweave.enabled=false.");
    }

    public static @Nullable Object call(Method method, Object target) {
        return ReflectionUtils.invokeMethod(method, target);
    }
}
