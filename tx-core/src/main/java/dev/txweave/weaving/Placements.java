package dev.txweave.weaving;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Finds annotations that no weaving can honour, because the code that runs does not lie where they reach. */
final class Placements {
    private final Map<Class<?>, ClassFile> files = new HashMap<>();
    private final List<ClassFile> proxyMakers = new ArrayList<>();

    Placements(Set<Class<?>> classes) {
        for (Class<?> type : classes) {
            ClassFile file = ClassFile.of(type);
            if (file != null) {
                files.put(type, file);
                if (file.refersTo(Weaving.class) && file.hasText("proxy")) {
                    proxyMakers.add(file);
                }
            }
        }
    }

    List<String> problemsIn(Class<?> type) {
        List<String> problems = new ArrayList<>();
        if (type.isAnnotation()) {
            checkRetention(type, problems);
        } else if (!type.isInterface()) {
            checkInheritedImplementations(type, problems);
        }
        checkLambdas(type, problems);
        return problems;
    }

    private static void checkRetention(Class<?> annotation, List<String> problems) {
        Retention retention = annotation.getAnnotation(Retention.class);
        if (Declaration.on(annotation) != null && (retention == null || retention.value() != RetentionPolicy.RUNTIME)) {
            problems.add("@" + annotation.getName() + " is composed of @Transactional, but cannot be seen at run time."
                    + " Give it @Retention(RUNTIME).");
        }
    }

    private void checkInheritedImplementations(Class<?> type, List<String> problems) {
        for (Supertype supertype : Supertype.hierarchyOf(type)) {
            Class<?> implemented = supertype.type();
            if (!implemented.isInterface() || Declaration.isPlatform(implemented) || isProxied(implemented)) {
                continue;
            }
            for (Method declared : implemented.getDeclaredMethods()) {
                Declaration wanted = Supertype.isOverridable(declared) ? Declaration.of(declared) : null;
                Method body = wanted == null ? null : Methods.implementationIn(type, declared);
                if (wanted != null && body != null && isOutOfReach(body, implemented, wanted)) {
                    problems.add(type.getName() + " implements " + Methods.signatureOf(declared) + " with a method"
                            + " inherited from " + body.getDeclaringClass().getName() + ", which " + wanted
                            + " does not reach. Override the method in " + type.getName() + ".");
                }
            }
        }
    }

    /** An annotation on the body that would have won anyway is no loss. */
    private static boolean isOutOfReach(Method body, Class<?> implemented, Declaration wanted) {
        if (Modifier.isAbstract(body.getModifiers()) || implemented.isAssignableFrom(body.getDeclaringClass())) {
            return false;
        }
        Declaration own = Declaration.of(body);
        return own == null || (wanted.isOnMethod() && !own.isOnMethod());
    }

    private void checkLambdas(Class<?> type, List<String> problems) {
        ClassFile file = files.get(type);
        for (String name : file == null ? List.<String>of() : file.dynamicallyMadeTypes()) {
            try {
                Class<?> made = Class.forName(name, false, type.getClassLoader());
                if (made.isInterface() && hasTransactionalAbstractMethod(made) && !isProxied(made)) {
                    problems.add(type.getName() + " implements the transactional " + name + " with a lambda or method"
                            + " reference, which cannot be woven. Write a class, or wrap it with Weaving.proxy.");
                }
            } catch (ClassNotFoundException ignored) {
                // Without its interface the lambda cannot be made.
            }
        }
    }

    private static boolean hasTransactionalAbstractMethod(Class<?> functional) {
        for (Method method : functional.getMethods()) {
            if (Modifier.isAbstract(method.getModifiers())
                    && Methods.isCoveredByItsType(method)
                    && (Declaration.of(method) != null || Declaration.on(functional) != null)) {
                return true;
            }
        }
        return false;
    }

    /** Which objects get a proxy cannot be told from class files, so any code that may make one settles it. */
    private boolean isProxied(Class<?> type) {
        return proxyMakers.stream().anyMatch(file -> file.refersTo(type));
    }
}
