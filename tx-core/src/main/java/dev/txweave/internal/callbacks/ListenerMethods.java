package dev.txweave.internal.callbacks;

import dev.txweave.TransactionalEventListener;
import dev.txweave.internal.observing.TransactionLog;
import dev.txweave.internal.rules.Failures;
import java.lang.annotation.Annotation;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns an object's {@link TransactionalEventListener} methods into subscriptions, and refuses wrong ones. */
public final class ListenerMethods {
    private static final String SPRINGS = "org.springframework.transaction.event.TransactionalEventListener";

    private ListenerMethods() {}

    public static List<Subscription<?>> of(Object listener) {
        List<Method> methods = new ArrayList<>();
        Method springs = null;
        for (Class<?> type : hierarchy(listener.getClass())) {
            for (Method method : type.getDeclaredMethods()) {
                if (!method.isSynthetic()
                        && method.isAnnotationPresent(TransactionalEventListener.class)
                        && methods.stream().noneMatch(nearer -> overrides(nearer, method))) {
                    methods.add(method);
                } else if (!method.isAnnotationPresent(TransactionalEventListener.class)
                        && hasSpringsAnnotation(method)) {
                    springs = method;
                }
            }
        }
        if (springs != null) {
            reportSprings(springs, methods.isEmpty());
        }
        if (methods.isEmpty()) {
            throw new IllegalArgumentException(listener.getClass().getName() + " has no @TransactionalEventListener"
                    + " method, so nothing was subscribed. Annotate one, or use subscribe(EventType.class, listener).");
        }
        methods.sort(Comparator.comparing(Method::getName).thenComparing(Method::toString));
        List<Subscription<?>> subscriptions = new ArrayList<>();
        for (Method method : methods) {
            subscriptions.add(subscription(listener, method));
        }
        return subscriptions;
    }

    private static boolean hasSpringsAnnotation(Method method) {
        for (Annotation annotation : method.getDeclaredAnnotations()) {
            if (annotation.annotationType().getName().equals(SPRINGS)) {
                return true;
            }
        }
        return false;
    }

    /** The object may also be a bean whose other listeners Spring runs, but only if spring-context is there. */
    private static void reportSprings(Method method, boolean nothingElse) {
        Class<?> type = method.getDeclaringClass();
        String finding = type.getName() + "." + method.getName() + " is marked by @" + SPRINGS
                + ", which txweave does not honour. Import dev.txweave.TransactionalEventListener in its place.";
        if (nothingElse || !seesSpringContext(type)) {
            throw new IllegalArgumentException(finding + " Nothing was subscribed.");
        }
        TransactionLog.mayHaveNoEffect(finding);
    }

    private static boolean seesSpringContext(Class<?> type) {
        ClassLoader loader = type.getClassLoader();
        return loader != null && loader.getResource("org/springframework/context/event/EventListener.class") != null;
    }

    /** The class and its superclasses, nearest first, and then their interfaces. */
    private static Set<Class<?>> hierarchy(Class<?> leaf) {
        List<Class<?>> types = new ArrayList<>();
        for (Class<?> type = leaf; type != null; type = type.getSuperclass()) {
            types.add(type);
        }
        for (int i = 0; i < types.size(); i++) {
            types.addAll(List.of(types.get(i).getInterfaces()));
        }
        return new LinkedHashSet<>(types);
    }

    private static boolean overrides(Method nearer, Method farther) {
        return !Modifier.isPrivate(farther.getModifiers())
                && nearer.getName().equals(farther.getName())
                && Arrays.equals(nearer.getParameterTypes(), farther.getParameterTypes());
    }

    private static Subscription<?> subscription(Object listener, Method method) {
        String fault = faultIn(method);
        if (fault != null) {
            throw new IllegalArgumentException(
                    "The listener " + method.getDeclaringClass().getName() + "." + method.getName()
                            + " was refused, and nothing was subscribed: " + fault);
        }
        TransactionalEventListener settings =
                Objects.requireNonNull(method.getAnnotation(TransactionalEventListener.class));
        return new Subscription<>(
                method.getParameterTypes()[0],
                settings.phase(),
                settings.fallbackExecution(),
                event -> invoke(listener, method, event));
    }

    private static @Nullable String faultIn(Method method) {
        if (method.getParameterCount() != 1 || method.getParameterTypes()[0].isPrimitive()) {
            return "it must take exactly one parameter, the event, which cannot be a primitive.";
        }
        if (method.getReturnType() != void.class) {
            return "it must return void. To raise another event, call Transactions.publish.";
        }
        if (!isKnownAtRunTime(method.getGenericParameterTypes()[0])) {
            return "type arguments are erased, so it would get other events too. Take a plain class, or use <?>.";
        }
        if (!method.trySetAccessible()) {
            return "its module hides it. Make it public in an exported package, or open the package to dev.txweave.";
        }
        return null;
    }

    private static boolean isKnownAtRunTime(Type type) {
        return type instanceof Class<?>
                || (type instanceof ParameterizedType generic
                        && Arrays.stream(generic.getActualTypeArguments())
                                .allMatch(argument -> argument.getTypeName().equals("?")));
    }

    private static void invoke(Object listener, Method method, Object event) {
        try {
            method.invoke(listener, event);
        } catch (InvocationTargetException thrown) {
            Failures.rethrow(Objects.requireNonNullElse(thrown.getCause(), thrown));
        } catch (IllegalAccessException checkedAtSubscription) {
            throw new IllegalStateException(checkedAtSubscription);
        }
    }
}
