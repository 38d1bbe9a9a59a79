package dev.txweave.weaving;

import java.lang.annotation.Annotation;
import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Applies Spring's {@code @AliasFor}, by which a composed annotation sets attributes of those that it is made of. */
final class Aliases {
    static final String ALIAS_FOR = "org.springframework.core.annotation.AliasFor";

    private Aliases() {}

    /** The settings with every alias applied. A bad alias is an {@link IllegalArgumentException}. */
    static Annotation applied(Declaration declaration) {
        Class<?> type = declaration.settings().annotationType();
        Map<String, Object> values = overridesOf(declaration);
        if (values.isEmpty()) {
            return declaration.settings();
        }
        return (Annotation) Proxy.newProxyInstance(
                type.getClassLoader(),
                new Class<?>[] {type},
                (proxy, method, arguments) -> values.containsKey(method.getName())
                        ? values.get(method.getName())
                        : JakartaSettings.attribute(declaration.settings(), method.getName()));
    }

    /** What the annotations further out set, the outermost last. An annotation's attributes may also mirror each other. */
    private static Map<String, Object> overridesOf(Declaration target) {
        Class<?> type = target.settings().annotationType();
        Map<String, Object> values = new HashMap<>();
        for (Declaration outer = target.via(); outer != null; outer = outer.via()) {
            Class<?> composed = outer.settings().annotationType();
            if (LostAnnotations.isLost(ALIAS_FOR, composed)) {
                throw new IllegalArgumentException(
                        "its @AliasFor cannot be read without its jar. Put spring-core on the run-time class path.");
            }
            Map<String, Object> given = overridesOf(outer);
            Map<String, Object> set = new HashMap<>();
            for (Method attribute : composed.getDeclaredMethods()) {
                String name = targetOf(attribute, type);
                if (name == null) {
                    continue;
                }
                Object value = fitted(valueOf(attribute, outer.settings(), given), type, name, attribute);
                if (!isDefault(value, attribute) || !set.containsKey(name)) {
                    set.put(name, value);
                }
            }
            values.putAll(set);
        }
        return values;
    }

    /** The attribute's own value or, if that is the default, that of its mirror. */
    private static Object valueOf(Method attribute, Annotation annotation, Map<String, Object> given) {
        Class<?> type = annotation.annotationType();
        Object value =
                given.getOrDefault(attribute.getName(), JakartaSettings.attribute(annotation, attribute.getName()));
        for (Method other : type.getDeclaredMethods()) {
            if (attribute.getName().equals(targetOf(other, type)) && isDefault(value, attribute)) {
                value = given.getOrDefault(other.getName(), JakartaSettings.attribute(annotation, other.getName()));
            }
        }
        return value;
    }

    private static boolean isDefault(Object value, Method attribute) {
        return Objects.deepEquals(value, attribute.getDefaultValue());
    }

    /** The attribute of that annotation type for which this one is an alias, if any. */
    private static @Nullable String targetOf(Method attribute, Class<?> type) {
        for (Annotation alias : attribute.getDeclaredAnnotations()) {
            if (alias.annotationType().getName().equals(ALIAS_FOR)) {
                Object owner = JakartaSettings.attribute(alias, "annotation");
                String name = (String) JakartaSettings.attribute(alias, "attribute");
                name = name.isEmpty() ? (String) JakartaSettings.attribute(alias, "value") : name;
                if (type.equals(owner.equals(Annotation.class) ? attribute.getDeclaringClass() : owner)) {
                    return name.isEmpty() ? attribute.getName() : name;
                }
            }
        }
        return null;
    }

    /** One value may stand for an array. */
    private static Object fitted(Object value, Class<?> type, String name, Method alias) {
        for (Method target : type.getDeclaredMethods()) {
            if (target.getName().equals(name) && target.getReturnType() == alias.getReturnType()) {
                return value;
            }
            if (target.getName().equals(name) && target.getReturnType().getComponentType() == alias.getReturnType()) {
                Object array = Array.newInstance(alias.getReturnType(), 1);
                Array.set(array, 0, value);
                return array;
            }
        }
        throw new IllegalArgumentException(Methods.nameOf(alias) + " is an alias for " + name + ", but "
                + type.getName() + " has no attribute of that name and type. Correct the alias.");
    }
}
