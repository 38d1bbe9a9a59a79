package dev.txweave.r2dbc;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Subscriber;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;
import reactor.core.Scannable;
import reactor.util.context.Context;

/**
 * Finds the context that jOOQ drops. Its own subscribers have none, but each holds on to the subscriber of its query,
 * which is read from their fields. Unlike a thread-local, that is right on any thread, and no other work can see it.
 */
final class JooqSubscribers {
    /** Reactor wraps a subscriber that is not its own, and each of its hooks may wrap it again. */
    private static final int MAX_WRAPPERS = 4;

    private static final ClassValue<List<Field>> FIELDS = new ClassValue<>() {
        @Override
        protected List<Field> computeValue(Class<?> type) {
            return Stream.<Class<?>>iterate(type, JooqSubscribers::isJooqs, Class::getSuperclass)
                    .flatMap(declaring -> Arrays.stream(declaring.getDeclaredFields()))
                    .filter(field -> !Modifier.isStatic(field.getModifiers()) && field.trySetAccessible())
                    .toList();
        }
    };

    private JooqSubscribers() {}

    static @Nullable Scope scopeOf(Engine engine, CoreSubscriber<?> subscriber) {
        Context context = contextOf(subscriber);
        return context == null ? null : Scope.innermostOf(engine, context);
    }

    /** The context of any subscriber. Null if it is jOOQ's, and the one that it serves cannot be found. */
    static @Nullable Context contextOf(CoreSubscriber<?> subscriber) {
        Context own = subscriber.currentContext();
        if (Scope.innermost(own) != null) {
            return own;
        }
        Object wrapped = subscriber;
        for (int i = 0; i < MAX_WRAPPERS && wrapped instanceof Scannable wrapper; i++) {
            wrapped = wrapper.scanUnsafe(Scannable.Attr.ACTUAL);
        }
        return wrapped != null && isJooqs(wrapped.getClass()) ? contextBehind(wrapped) : own;
    }

    /** Follows subscribers, subscriptions and the lambdas between them, and so never enters a configuration. */
    private static @Nullable Context contextBehind(Object start) {
        Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        Queue<Object> links = new ArrayDeque<>(List.of(start));
        while (!links.isEmpty()) {
            Object link = links.remove();
            for (Field field : FIELDS.get(link.getClass())) {
                Object next = read(field, link);
                if (next instanceof Subscriber<?> && !isJooqs(next.getClass())) {
                    return next instanceof CoreSubscriber<?> served ? served.currentContext() : Context.empty();
                }
                if (next != null && isLink(next) && seen.add(next)) {
                    links.add(next);
                }
            }
        }
        return null;
    }

    private static boolean isLink(Object value) {
        return isJooqs(value.getClass())
                && (value instanceof Subscriber<?>
                        || value instanceof Subscription
                        || value.getClass().isSynthetic());
    }

    private static boolean isJooqs(Class<?> type) {
        return type.getName().startsWith("org.jooq.impl.");
    }

    private static @Nullable Object read(Field field, Object owner) {
        try {
            return field.get(owner);
        } catch (IllegalAccessException closed) {
            return null;
        }
    }
}
