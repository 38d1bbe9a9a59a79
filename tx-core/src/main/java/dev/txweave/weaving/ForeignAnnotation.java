package dev.txweave.weaving;

import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Spring's or javax's {@code Transactional}, which txweave does not weave. An IDE imports them as readily as ours. */
final class ForeignAnnotation {
    static final String SPRING = "org.springframework.transaction.annotation.Transactional";
    static final String JAVAX = "javax.transaction.Transactional";
    static final List<String> NAMES = List.of(SPRING, JAVAX);

    final String name;
    final AnnotatedElement place;
    final Demand demand;

    private ForeignAnnotation(String name, AnnotatedElement place, Demand demand) {
        this.name = name;
        this.place = place;
        this.demand = demand;
    }

    /** The one that reaches the method, unless an annotation that txweave does weave is as near. */
    static @Nullable ForeignAnnotation of(Method method) {
        if (method.isSynthetic() || method.isBridge()) {
            return null;
        }
        for (AnnotatedElement place : Declaration.placesFor(method)) {
            if (Declaration.on(place) != null) {
                return null;
            }
            ForeignAnnotation found = on(place);
            if (found != null) {
                return found;
            }
        }
        return null;
    }

    static @Nullable ForeignAnnotation on(AnnotatedElement place) {
        for (String name : NAMES) {
            Declaration found = Declaration.on(place, name);
            if (found != null) {
                return new ForeignAnnotation(name, place, Demand.of(found));
            }
            String constants = LostAnnotations.constantsOf(name, place);
            for (Annotation composed : place.getDeclaredAnnotations()) {
                constants =
                        constants != null ? constants : LostAnnotations.constantsOf(name, composed.annotationType());
            }
            if (constants != null) {
                return new ForeignAnnotation(name, place, Demand.of(constants, false));
            }
        }
        return null;
    }

    String describe(Method method) {
        return Methods.nameOf(method) + " is marked by @" + name + " on " + Declaration.nameOf(place)
                + ", which txweave does not honour. Import dev.txweave.Transactional in its place.";
    }
}
