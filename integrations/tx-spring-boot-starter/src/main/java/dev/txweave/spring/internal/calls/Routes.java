package dev.txweave.spring.internal.calls;

import java.lang.reflect.Method;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Remembers the route of each method, by the class of its target. */
final class Routes {
    private static final int RECENT = 2048;

    private final BiFunction<Method, Class<?>, Route> planner;
    private final Map<Method, Route> known = new ConcurrentHashMap<>();

    /** Spares most calls the map, for which a method is slow to hash. */
    private final Route[] recent = new Route[RECENT];

    /**
     * The way of one method on one class.
     *
     * @param plan null if the engine is not to open a scope for Spring's annotation
     * @param ours whether our own annotation is nearer
     * @param next that of the same method on another class
     */
    record Route(
            Method method,
            Class<?> type,
            @Nullable Plan plan,
            boolean ours,
            @Nullable Route next) {}

    Routes(BiFunction<Method, Class<?>, Route> planner) {
        this.planner = planner;
    }

    /** The route, if this very copy of the method has claimed its slot. */
    @Nullable
    @SuppressWarnings("ReferenceEquality")
    Route recent(Method method, Class<?> type) {
        Route route = recent[slotOf(method)];
        return route != null && route.method == method && route.type == type ? route : null;
    }

    Route of(Method method, Class<?> type) {
        Route route = recent(method, type);
        if (route != null) {
            return route;
        }
        Route found = find(method, type);
        int slot = slotOf(method);
        // The first to claim a slot keeps it, so that methods which collide write nothing.
        if (recent[slot] == null) {
            recent[slot] = new Route(method, type, found.plan, found.ours, null);
        }
        return found;
    }

    private static int slotOf(Method method) {
        return System.identityHashCode(method) & (RECENT - 1);
    }

    private Route find(Method method, Class<?> type) {
        Route first = known.get(method);
        for (Route route = first; route != null; route = route.next) {
            if (route.type == type) {
                return route;
            }
        }
        Route planned = planner.apply(method, type);
        // Of two threads that add at once, one finds its route again next time.
        known.put(method, new Route(method, type, planned.plan, planned.ours, first));
        return planned;
    }
}
