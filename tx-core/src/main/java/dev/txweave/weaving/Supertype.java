package dev.txweave.weaving;

import java.lang.reflect.GenericArrayType;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A type as one of its subtypes sees it, with the erasure of each type argument that the subtype gives it. */
record Supertype(Class<?> type, Map<Type, Class<?>> arguments) {

    /** The order of every search: the type, its interfaces depth first, then its superclass likewise. No Object. */
    static List<Supertype> hierarchyOf(Class<?> type) {
        List<Supertype> hierarchy = new ArrayList<>();
        new Supertype(type, Map.of()).addTo(hierarchy);
        return hierarchy;
    }

    private void addTo(List<Supertype> hierarchy) {
        for (Supertype seen : hierarchy) {
            if (seen.type == type) {
                return;
            }
        }
        hierarchy.add(this);
        for (Type implemented : type.getGenericInterfaces()) {
            parent(implemented).addTo(hierarchy);
        }
        Type superclass = type.getGenericSuperclass();
        if (superclass != null && superclass != Object.class) {
            parent(superclass).addTo(hierarchy);
        }
    }

    private Supertype parent(Type declared) {
        Map<Type, Class<?>> given = new HashMap<>();
        for (Type level = declared; level instanceof ParameterizedType generic; level = generic.getOwnerType()) {
            Type[] variables = erase(generic).getTypeParameters();
            Type[] values = generic.getActualTypeArguments();
            for (int i = 0; i < variables.length; i++) {
                given.put(variables[i], erase(values[i]));
            }
        }
        return new Supertype(erase(declared), given);
    }

    /** The overridable method of this type that the subtype sees with that name and those parameters. */
    @Nullable
    Method declared(String name, Class<?>[] parameters) {
        for (Method candidate : type.getDeclaredMethods()) {
            if (candidate.getName().equals(name)
                    && candidate.getParameterCount() == parameters.length
                    && isOverridable(candidate)
                    && (Arrays.equals(candidate.getParameterTypes(), parameters)
                            || Arrays.equals(parametersOf(candidate), parameters))) {
                return candidate;
            }
        }
        return null;
    }

    /** The parameter types of one of this type's methods, as the subtype sees them. */
    Class<?>[] parametersOf(Method method) {
        Type[] declared = method.getGenericParameterTypes();
        Class<?>[] seen = new Class<?>[declared.length];
        for (int i = 0; i < seen.length; i++) {
            seen[i] = erase(declared[i]);
        }
        return seen;
    }

    static boolean isOverridable(Method method) {
        return (method.getModifiers() & (Modifier.PRIVATE | Modifier.STATIC)) == 0
                && !method.isSynthetic()
                && !method.isBridge();
    }

    private Class<?> erase(Type declared) {
        if (declared instanceof Class<?> plain) {
            return plain;
        }
        if (declared instanceof ParameterizedType generic) {
            return erase(generic.getRawType());
        }
        if (declared instanceof GenericArrayType array) {
            return erase(array.getGenericComponentType()).arrayType();
        }
        if (declared instanceof TypeVariable<?> variable) {
            Class<?> given = arguments.get(variable);
            return given != null ? given : erase(variable.getBounds()[0]);
        }
        // The JDK gives null for a type variable that it cannot find, as in a class local to a lambda.
        return declared instanceof WildcardType wildcard ? erase(wildcard.getUpperBounds()[0]) : Object.class;
    }
}
