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
 * @param place the method or type that carries it
 * @param via the annotation that is composed of it, or null if the source shows the settings themselves
 */
record Declaration(
        Annotation settings,
        AnnotatedElement place,
        @Nullable Declaration via) {

    /** Searches the method, the methods that it overrides, its type and that type's supertypes, in this order. */
    static @Nullable Declaration of(Method method) {
        if (method.isSynthetic()) {
            return null;
        }
        Declaration own = on(method);
        if (method.isBridge()) {
            // kotlinc's, which no weaver touches. The body gets the transaction, unless it lies in DefaultImpls, which
            // has a copy of the method's own annotation and is out of reach of any other.
            Method inherited = Methods.inherited(method);
            return own == null && Methods.isAbstract(inherited) ? of(inherited) : null;
        }
        return own != null ? own : onFirstOf(placesFor(method));
    }

    /** As {@link #of}, but an annotation on the proxied interface also reaches the methods that it inherits. */
    static @Nullable Declaration ofProxied(Class<?> type, Method method) {
        Declaration found = of(method);
        return found != null || !Methods.isCoveredByItsType(method) ? found : onFirstOf(typesOf(type));
    }

    private static @Nullable Declaration onFirstOf(List<AnnotatedElement> places) {
        for (AnnotatedElement place : places) {
            Declaration found = on(place);
            if (found != null) {
                return found;
            }
        }
        return null;
    }

    /** Where an annotation reaches the method from, nearest first. */
    static List<AnnotatedElement> placesFor(Method method) {
        List<AnnotatedElement> places = new ArrayList<>(List.of(method));
        if (!Supertype.isOverridable(method)) {
            return places;
        }
        List<Supertype> hierarchy = Supertype.hierarchyOf(method.getDeclaringClass());
        // A package-private method is overridden from its package, or through an override that lies there.
        Set<String> packages = new HashSet<>();
        packages.add(method.getDeclaringClass().getPackageName());
        for (Supertype supertype : hierarchy.subList(1, hierarchy.size())) {
            Method overridden = supertype.declared(method.getName(), method.getParameterTypes());
            String home = supertype.type().getPackageName();
            if (overridden != null
                    && (Methods.isVisibleToSubclassesEverywhere(overridden) || packages.contains(home))) {
                places.add(overridden);
                if (!supertype.type().isInterface()) {
                    packages.add(home);
                }
            }
        }
        if (Methods.isCoveredByItsType(method)) {
            places.addAll(typesOf(method.getDeclaringClass()));
        }
        return places;
    }

    private static List<AnnotatedElement> typesOf(Class<?> type) {
        List<AnnotatedElement> types = new ArrayList<>();
        for (Supertype supertype : Supertype.hierarchyOf(type)) {
            if (!isPlatform(supertype.type())) {
                types.add(supertype.type());
            }
        }
        return types;
    }

    /** The type, its supertypes, and all their methods. */
    static List<AnnotatedElement> placesIn(Class<?> type) {
        List<AnnotatedElement> places = typesOf(type);
        for (AnnotatedElement supertype : List.copyOf(places)) {
            places.addAll(List.of(ownerOf(supertype).getDeclaredMethods()));
        }
        return places;
    }

    /** Searches one method or type for txweave's annotation or Jakarta's. */
    static @Nullable Declaration on(AnnotatedElement place) {
        return on(place, JakartaSettings.ANNOTATION, true);
    }

    /** Searches one method or type for the annotation of that name. */
    static @Nullable Declaration on(AnnotatedElement place, String name) {
        return on(place, name, false);
    }

    /** Breadth first, so that the least composed annotation wins. */
    private static @Nullable Declaration on(AnnotatedElement place, String name, boolean oursFirst) {
        if (isPlatform(ownerOf(place))) {
            return null;
        }
        List<Declaration> level = new ArrayList<>();
        for (Annotation annotation : place.getDeclaredAnnotations()) {
            level.add(new Declaration(annotation, place, null));
        }
        Set<Class<?>> seen = new HashSet<>();
        while (!level.isEmpty()) {
            Declaration found = firstOf(level, name, oursFirst);
            if (found != null) {
                return found;
            }
            level = metaAnnotationsOf(level, seen);
        }
        return null;
    }

    static String nameOf(AnnotatedElement place) {
        return place instanceof Method method ? Methods.signatureOf(method) : ((Class<?>) place).getName();
    }

    static Class<?> ownerOf(AnnotatedElement place) {
        return place instanceof Method method ? method.getDeclaringClass() : (Class<?>) place;
    }

    private static @Nullable Declaration firstOf(List<Declaration> level, String name, boolean oursFirst) {
        Declaration named = null;
        for (Declaration candidate : level) {
            if (oursFirst && candidate.settings instanceof Transactional) {
                return candidate;
            }
            if (named == null && candidate.settings.annotationType().getName().equals(name)) {
                named = candidate;
            }
        }
        return named;
    }

    private static List<Declaration> metaAnnotationsOf(List<Declaration> level, Set<Class<?>> seen) {
        List<Declaration> next = new ArrayList<>();
        for (Declaration composed : level) {
            Class<?> type = composed.settings.annotationType();
            if (!isPlatform(type) && seen.add(type)) {
                for (Annotation meta : type.getDeclaredAnnotations()) {
                    next.add(new Declaration(meta, composed.place, composed));
                }
            }
        }
        return next;
    }

    /** The JDK has no transactional code, and reading its annotations costs a generated class for each kind. */
    static boolean isPlatform(Class<?> type) {
        String name = type.getName();
        return name.startsWith("java.") || (name.startsWith("jdk.") && !name.startsWith("jdk.proxy"));
    }

    boolean isOnMethod() {
        return place instanceof Method;
    }

    @Override
    public String toString() {
        if (via != null) {
            return via.toString();
        }
        String name = settings instanceof Transactional
                ? "Transactional"
                : settings.annotationType().getName();
        return "@" + name + " on " + nameOf(place);
    }
}
