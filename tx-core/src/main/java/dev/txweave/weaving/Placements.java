package dev.txweave.weaving;

import java.lang.annotation.Annotation;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds annotations that no weaving can honour, because the code that runs does not lie where they reach. */
final class Placements {
    private final Map<String, ClassFile> files = new HashMap<>();

    /** The few classes that may make a proxy, ours or the JDK's. */
    private final List<ClassFile> proxyMakers = new ArrayList<>();

    /** The names of the types that a verified class, which can have instances, is or extends. */
    private final Set<String> concrete = new HashSet<>();

    Placements(Set<Class<?>> classes) {
        for (Class<?> type : classes) {
            addWithSupertypes(Modifier.isAbstract(type.getModifiers()) ? null : type);
            ClassFile file = ClassFile.of(type);
            if (file != null) {
                files.put(type.getName(), file);
                if (file.refersTo(Weaving.class) || file.refersTo(Proxy.class)) {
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
        checkUnimplemented(type, problems);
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
        ClassFile file = files.get(type.getName());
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

    private void addWithSupertypes(@Nullable Class<?> type) {
        if (type != null && concrete.add(type.getName())) {
            addWithSupertypes(type.getSuperclass());
            for (Class<?> parent : type.getInterfaces()) {
                addWithSupertypes(parent);
            }
        }
    }

    /** A generated class may implement what no verified one does. So may another module, so the uncertain is only warned of. */
    private void checkUnimplemented(Class<?> type, List<String> problems) {
        if (!Modifier.isAbstract(type.getModifiers())
                || type.isAnnotation()
                || concrete.contains(type.getName())
                || isProxied(type)) {
            return;
        }
        for (Method method : type.isInterface() ? type.getMethods() : type.getDeclaredMethods()) {
            Declaration declaration = Methods.isAbstract(method) ? Declaration.ofProxied(type, method) : null;
            if (declaration == null
                    || concrete.contains(
                            Declaration.ownerOf(declaration.place()).getName())) {
                continue;
            }
            String module = moduleFor(type);
            if (module != null && OtherFrameworks.has(type, module)) {
                return;
            }
            String finding = Unhonoured.notImplemented(method, declaration);
            if (module != null
                    || OtherFrameworks.isRepository(type)
                    || isProxiedBy(Proxy.class, "newProxyInstance", type)) {
                problems.add(finding);
            } else {
                Unhonoured.warn(finding);
            }
        }
    }

    /** For a MyBatis mapper or a Jdbi SQL object, a class of the module that honours its annotations. */
    private static @Nullable String moduleFor(Class<?> type) {
        String mybatis = "dev.txweave.mybatis.MyBatisTransactions";
        for (AnnotatedElement place : Declaration.placesIn(type)) {
            for (Annotation annotation : place.getDeclaredAnnotations()) {
                String name = annotation.annotationType().getName();
                if (name.startsWith("org.apache.ibatis.")) {
                    return mybatis;
                }
                if (name.startsWith("org.jdbi.")) {
                    return "dev.txweave.jdbi.JdbiTransactions";
                }
            }
        }
        boolean hasXml = type.getResource("/" + type.getName().replace('.', '/') + ".xml") != null;
        return hasXml && OtherFrameworks.has(type, mybatis) ? mybatis : null;
    }

    /** Which objects get a proxy cannot be told from class files, so any code that may make one settles it. */
    private boolean isProxied(Class<?> type) {
        return isProxiedBy(Weaving.class, "proxy", type);
    }

    private boolean isProxiedBy(Class<?> maker, String method, Class<?> type) {
        for (ClassFile file : proxyMakers) {
            if (file.refersTo(maker) && file.hasText(method) && file.refersTo(type)) {
                return true;
            }
        }
        return false;
    }
}
