package dev.txweave.weaving;

import dev.txweave.Transactional;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The annotation that makes a method transactional, and the search for it.
 *
 * @param settings a txweave or a Jakarta {@code Transactional}
 * @param written what the source shows: the same annotation, or one that is composed of it
 * @param place the method or type that carries it
 */
record Declaration(Annotation settings, Annotation written, AnnotatedElement place) {

    /** Searches the method, the methods that it overrides, its type and that type's supertypes, in this order. */
    static @Nullable Declaration of(Method method) {
        if (method.isSynthetic()) {
            return null;
        }
        Declaration found = on(method);
        if (found != null || !Supertype.isOverridable(method)) {
            return found;
        }
        List<Supertype> hierarchy = Supertype.hierarchyOf(method.getDeclaringClass());
        found = onOverridden(method, hierarchy);
        return found != null || !Methods.isCoveredByItsType(method) ? found : onTypes(hierarchy);
    }

    private static @Nullable Declaration onOverridden(Method method, List<Supertype> hierarchy) {
        // A package-private method is overridden from its package, or through an override that lies there.
        Set<String> packages = new HashSet<>();
        packages.add(method.getDeclaringClass().getPackageName());
        for (Supertype supertype : hierarchy.subList(1, hierarchy.size())) {
            Method overridden = supertype.declared(method.getName(), method.getParameterTypes());
            String home = supertype.type().getPackageName();
            if (overridden == null
                    || !(Methods.isVisibleToSubclassesEverywhere(overridden) || packages.contains(home))) {
                continue;
            }
            Declaration found = on(overridden);
            if (found != null) {
                return found;
            }
            if (!supertype.type().isInterface()) {
                packages.add(home);
            }
        }
        return null;
    }

    private static @Nullable Declaration onTypes(List<Supertype> hierarchy) {
        for (Supertype supertype : hierarchy) {
            Declaration found = on(supertype.type());
            if (found != null) {
                return found;
            }
        }
        return null;
    }

    /** Searches one method or type, breadth first, so that the least composed annotation wins. */
    static @Nullable Declaration on(AnnotatedElement place) {
        if (isPlatform(ownerOf(place))) {
            return null;
        }
        List<Declaration> level = new ArrayList<>();
        for (Annotation annotation : place.getDeclaredAnnotations()) {
            level.add(new Declaration(annotation, annotation, place));
        }
        Set<Class<?>> seen = new HashSet<>();
        while (!level.isEmpty()) {
            Declaration found = firstOf(level);
            if (found != null) {
                return found;
            }
            level = metaAnnotationsOf(level, seen);
        }
        return null;
    }

    static Class<?> ownerOf(AnnotatedElement place) {
        return place instanceof Method method ? method.getDeclaringClass() : (Class<?>) place;
    }

    private static @Nullable Declaration firstOf(List<Declaration> level) {
        Declaration jakarta = null;
        for (Declaration candidate : level) {
            if (candidate.settings instanceof Transactional) {
                return candidate;
            }
            if (jakarta == null && candidate.settings.annotationType().getName().equals(JakartaSettings.ANNOTATION)) {
                jakarta = candidate;
            }
        }
        return jakarta;
    }

    private static List<Declaration> metaAnnotationsOf(List<Declaration> level, Set<Class<?>> seen) {
        List<Declaration> next = new ArrayList<>();
        for (Declaration composed : level) {
            Class<?> type = composed.settings.annotationType();
            if (!isPlatform(type) && seen.add(type)) {
                for (Annotation meta : type.getDeclaredAnnotations()) {
                    next.add(new Declaration(meta, composed.written, composed.place));
                }
            }
        }
        return next;
    }

    /** The JDK has no transactional code, and reading its annotations costs a generated class for each kind. */
    static boolean isPlatform(Class<?> type) {
        return type.getName().startsWith("java.") || type.getName().startsWith("jdk.");
    }

    boolean isOnMethod() {
        return place instanceof Method;
    }

    @Override
    public String toString() {
        String name = written instanceof Transactional
                ? "Transactional"
                : written.annotationType().getName();
        return "@" + name + " on "
                + (place instanceof Method method ? Methods.signatureOf(method) : ((Class<?>) place).getName());
    }
}
