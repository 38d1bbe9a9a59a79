package dev.txweave.weaving;

import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** What the lookup needs to know about methods. */
final class Methods {

    private Methods() {}

    /** The name of the method's transactions. */
    static String nameOf(Method method) {
        // Not "+", whose first use costs milliseconds, and this runs before the first transaction.
        return String.join(".", method.getDeclaringClass().getName(), method.getName());
    }

    /** The name with the parameters, which tells overloads apart. */
    static String signatureOf(Method method) {
        StringJoiner signature = new StringJoiner(", ", nameOf(method) + "(", ")");
        for (Class<?> parameter : method.getParameterTypes()) {
            signature.add(parameter.getSimpleName());
        }
        return signature.toString();
    }

    static String descriptorOf(Method method) {
        return MethodType.methodType(method.getReturnType(), method.getParameterTypes())
                .toMethodDescriptorString();
    }

    /** Whether an annotation on a type, or a name rule, reaches the method. The pointcuts say the same. */
    static boolean isCoveredByItsType(Method method) {
        boolean cloneOrFinalize = method.getParameterCount() == 0
                && (method.getName().equals("clone") || method.getName().equals("finalize"));
        return Supertype.isOverridable(method) && !isEqualsHashCodeOrToString(method) && !cloneOrFinalize;
    }

    static boolean isEqualsHashCodeOrToString(Method method) {
        return switch (method.getName()) {
            case "hashCode", "toString" -> method.getParameterCount() == 0;
            case "equals" -> method.getParameterCount() == 1 && method.getParameterTypes()[0] == Object.class;
            default -> false;
        };
    }

    /** The types that a reactive manager takes, as the aspects' pointcut names them. */
    static boolean returnsStream(Method method) {
        String type = method.getReturnType().getName();
        return type.equals("reactor.core.publisher.Mono")
                || type.equals("reactor.core.publisher.Flux")
                || type.equals("org.reactivestreams.Publisher")
                || returnsFlow(method);
    }

    static boolean returnsFlow(Method method) {
        return method.getReturnType().getName().equals("kotlinx.coroutines.flow.Flow");
    }

    static boolean isKotlinSuspend(Method method) {
        int count = method.getParameterCount();
        return count > 0
                && method.getReturnType() == Object.class
                && method.getParameterTypes()[count - 1].getName().equals("kotlin.coroutines.Continuation");
    }

    static boolean isVisibleToSubclassesEverywhere(Method method) {
        return (method.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0;
    }

    /** For a bridge in an interface, the inherited method that it stands in for. Otherwise the method itself. */
    static Method unbridged(Method method) {
        return method.isBridge() ? inherited(method) : method;
    }

    /** The most specific method that it overrides or stands in for, or the method itself if there is none. */
    static Method inherited(Method method) {
        Method nearest = method;
        for (Supertype supertype : Supertype.hierarchyOf(method.getDeclaringClass())) {
            Method found = supertype.declared(method.getName(), method.getParameterTypes());
            if (found != null && !found.equals(method)) {
                if (nearest.equals(method) || nearest.getDeclaringClass().isAssignableFrom(supertype.type())) {
                    nearest = found;
                } else if (!supertype.type().isInterface()
                        && nearest.getDeclaringClass().isInterface()) {
                    return found;
                }
            }
        }
        return nearest;
    }

    static boolean isAbstract(Method method) {
        return Modifier.isAbstract(method.getModifiers());
    }

    /** The method of that name and descriptor, among these. */
    static @Nullable Method among(Method[] methods, String name, String descriptor) {
        for (Method method : methods) {
            if (method.getName().equals(name) && descriptorOf(method).equals(descriptor)) {
                return method;
            }
        }
        return null;
    }

    /** The method whose body runs when an interface's method is called on that class. Never a bridge. */
    static @Nullable Method implementationIn(Class<?> type, Method declared) {
        List<Supertype> hierarchy = Supertype.hierarchyOf(type);
        Class<?>[] parameters = declared.getParameterTypes();
        for (Supertype supertype : hierarchy) {
            if (supertype.type() == declared.getDeclaringClass()) {
                parameters = supertype.parametersOf(declared);
            }
        }
        Method mostSpecific = null;
        for (Supertype supertype : hierarchy) {
            Method candidate = supertype.declared(declared.getName(), parameters);
            if (candidate == null) {
                candidate = supertype.declared(declared.getName(), declared.getParameterTypes());
            }
            if (candidate != null && !supertype.type().isInterface()) {
                return candidate;
            }
            if (candidate != null
                    && (mostSpecific == null || mostSpecific.getDeclaringClass().isAssignableFrom(supertype.type()))) {
                mostSpecific = candidate;
            }
        }
        return mostSpecific;
    }
}
