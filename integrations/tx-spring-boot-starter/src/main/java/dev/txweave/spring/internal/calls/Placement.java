package dev.txweave.spring.internal.calls;

import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.core.annotation.MergedAnnotations.SearchStrategy;
import org.springframework.util.ReflectionUtils;

/** Which annotation is nearest to a method. If ours is as near as Spring's or Jakarta's, it wins. */
public enum Placement {
    NONE,
    OURS,
    /** Spring's or Jakarta's, on the method or on one that it overrides. */
    METHOD,
    /** Spring's or Jakarta's, on a type. */
    TYPE;

    private static final int ABSENT = Integer.MAX_VALUE;

    public static Placement of(Method method) {
        if (method.isSynthetic() || ReflectionUtils.isObjectMethod(method)) {
            return NONE;
        }
        Placement own = on(method, METHOD);
        return own != NONE || !isOverridable(method) ? own : on(method.getDeclaringClass(), TYPE);
    }

    public boolean isSprings() {
        return this == METHOD || this == TYPE;
    }

    static boolean isOverridable(Method method) {
        return (method.getModifiers() & (Modifier.PRIVATE | Modifier.STATIC)) == 0;
    }

    private static Placement on(AnnotatedElement place, Placement ifSprings) {
        MergedAnnotations all = MergedAnnotations.from(place, SearchStrategy.TYPE_HIERARCHY);
        int ours = distanceOf("dev.txweave.Transactional", all);
        int springs = Math.min(
                distanceOf("org.springframework.transaction.annotation.Transactional", all),
                distanceOf("jakarta.transaction.Transactional", all));
        if (ours <= springs) {
            return ours == ABSENT ? NONE : OURS;
        }
        return ifSprings;
    }

    private static int distanceOf(String annotation, MergedAnnotations all) {
        MergedAnnotation<?> found = all.get(annotation);
        return found.isPresent() ? found.getAggregateIndex() : ABSENT;
    }
}
