package dev.txweave.spring.internal.calls;

import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.Aware;
import org.springframework.core.KotlinDetector;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** What is known of a method before there is a context: its annotation, and whether weaving is to leave it alone. */
public final class Site {
    private static final Set<String> INJECTING = Set.of(
            "org.springframework.beans.factory.annotation.Autowired",
            "org.springframework.beans.factory.annotation.Value",
            "jakarta.inject.Inject",
            "jakarta.annotation.Resource",
            "jakarta.persistence.PersistenceContext",
            "jakarta.persistence.PersistenceUnit");

    private enum Kind {
        PLAIN,
        TEST,
        REPOSITORY
    }

    private static final ClassValue<Kind> KINDS = new ClassValue<>() {
        @Override
        protected Kind computeValue(Class<?> type) {
            for (Class<?> implemented : ClassUtils.getAllInterfacesForClassAsSet(type)) {
                if (isRepository(implemented)) {
                    return Kind.REPOSITORY;
                }
            }
            return hasTests(type) ? Kind.TEST : Kind.PLAIN;
        }
    };

    public final Method method;
    public final Placement placement;
    public final String name;

    /** Whether it may be a setter by which a bean is put together, and only its class is annotated. */
    final boolean mayConfigure;

    /** The function of a Kotlin interface, if this is the static method that holds its body. */
    final @Nullable Method bodyOf;

    private final boolean neverWoven;
    private final boolean leftToTestRunner;
    private @Nullable Method knownCopy;

    public Site(Method method) {
        this.method = method;
        knownCopy = method;
        placement = Placement.of(method);
        name = ClassUtils.getQualifiedMethodName(method);
        boolean byType = placement == Placement.TYPE;
        mayConfigure = byType && method.getName().startsWith("set") && method.getParameterCount() == 1;
        // A suspend function is entered again at each resumption.
        neverWoven = placement.isSprings()
                && (KotlinDetector.isSuspendingFunction(method)
                        || isOfProxy(method)
                        || KotlinForwarders.include(method)
                        || (byType && injects(method)));
        bodyOf = KotlinForwarders.functionWhoseBodyIs(method);
        leftToTestRunner = byType || (placement == Placement.METHOD && hasAnnotation(method, Site::isOfTests));
    }

    /**
     * Whether woven advice is to open a scope for Spring's annotation on an object of this class. A test's is read by the
     * test runner, and a repository's by the interceptor in its proxy.
     */
    public boolean takesEffectOn(Class<?> type) {
        if (!placement.isSprings() || neverWoven) {
            return false;
        }
        return switch (KINDS.get(type)) {
            case PLAIN -> true;
            case TEST -> !leftToTestRunner;
            case REPOSITORY -> !Placement.isOverridable(method);
        };
    }

    /** A proxy brings the same copy of the method at each call, which is quicker to know again than to compare. */
    @SuppressWarnings("ReferenceEquality")
    boolean is(@Nullable Method other) {
        if (other == knownCopy) {
            return true;
        }
        boolean same = method.equals(other);
        if (same && knownCopy == method) {
            knownCopy = other;
        }
        return same;
    }

    /** Spring can write its proxies out ahead of time, and a weaver then takes them for the application's classes. */
    static boolean isOfProxy(Method method) {
        return method.getDeclaringClass().getName().contains("$$SpringCGLIB$$");
    }

    public static boolean isTest(Class<?> type) {
        return KINDS.get(type) == Kind.TEST;
    }

    /** The container calls these while the manager may not exist yet, and means no transaction by it. */
    private static boolean injects(Method method) {
        return hasAnnotation(method, INJECTING::contains)
                || ClassUtils.getAllInterfacesForClassAsSet(method.getDeclaringClass()).stream()
                        .anyMatch(type -> Aware.class.isAssignableFrom(type)
                                && type.getName().startsWith("org.springframework.")
                                && ClassUtils.hasMethod(type, method.getName(), method.getParameterTypes()));
    }

    private static boolean isRepository(Class<?> type) {
        return type.getName().equals("org.springframework.data.repository.Repository")
                || Stream.of(type.getInterfaces()).anyMatch(Site::isRepository);
    }

    private static boolean hasTests(Class<?> type) {
        try {
            return Stream.of(ReflectionUtils.getAllDeclaredMethods(type)).anyMatch(Site::isTestOrItsSetUp)
                    || Stream.of(type.getDeclaredClasses())
                            .anyMatch(inner -> hasAnnotation(inner, "org.junit.jupiter.api.Nested"::equals));
        } catch (IllegalStateException | LinkageError absentOptionalType) {
            return false;
        }
    }

    private static boolean isTestOrItsSetUp(Method method) {
        return method.getDeclaredAnnotations().length > 0 && hasAnnotation(method, Site::isOfTests);
    }

    private static boolean isOfTests(String annotation) {
        return annotation.startsWith("org.junit.")
                || annotation.startsWith("org.testng.")
                || annotation.startsWith("org.spockframework.")
                || annotation.startsWith("io.cucumber.")
                || annotation.startsWith("org.springframework.test.context.transaction.");
    }

    private static boolean hasAnnotation(AnnotatedElement place, Predicate<String> named) {
        return MergedAnnotations.from(place).stream()
                .anyMatch(annotation -> named.test(annotation.getType().getName()));
    }
}
