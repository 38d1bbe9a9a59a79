package dev.txweave.weaving;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Tells from a loaded class what the weaver did to its methods, so that weaving at load time is seen too.
 *
 * <p>Around advice moves the body of {@code m} to a static {@code m_aroundBodyN}. Inlined advice becomes
 * {@code m_aroundBodyN$advice}, which has the aspect among its parameters.
 */
final class WovenCode {
    private static final String BODY = "_aroundBody";
    private static final String ANNOTATION_ASPECT = "dev.txweave.aspects.TransactionAspect";
    private static final String RULE_ASPECT = "dev.txweave.aspects.NameRulesAspect";

    private final Class<?> type;
    private final List<Method> extracted = new ArrayList<>();

    WovenCode(Class<?> type) {
        this.type = type;
        for (Method method : type.getDeclaredMethods()) {
            if (method.getName().contains(BODY)) {
                extracted.add(method);
            }
        }
    }

    /** Whether the aspect for annotations runs around the method. */
    boolean isWoven(Method method) {
        List<Method> parts = partsOf(method);
        for (Method part : parts) {
            for (Class<?> parameter : part.getParameterTypes()) {
                if (parameter.getName().equals(ANNOTATION_ASPECT)) {
                    return true;
                }
            }
        }
        // Advice that is not inlined does not show whose it is. The class file does, if it was woven at build time.
        return !parts.isEmpty() && !isWovenByOthersAlone();
    }

    private boolean isWovenByOthersAlone() {
        ClassFile file = ClassFile.of(type);
        return file != null && file.hasTextWith(BODY) && !file.refersTo(ANNOTATION_ASPECT);
    }

    /** What each aspect of name rules that runs around the method makes of it. */
    List<TransactionalMethod> byWovenRules(Method method) {
        List<TransactionalMethod> matches = new ArrayList<>();
        partsOf(method).stream()
                .flatMap(part -> Arrays.stream(part.getParameterTypes()))
                .filter(WovenCode::isRuleAspect)
                .distinct()
                .forEach(aspect ->
                        rulesOf(aspect).flatMap(rules -> rules.match(method)).ifPresent(matches::add));
        return matches;
    }

    static boolean isRuleAspect(Class<?> type) {
        for (Class<?> parent = type.getSuperclass(); parent != null; parent = parent.getSuperclass()) {
            if (parent.getName().equals(RULE_ASPECT)) {
                return !Modifier.isAbstract(type.getModifiers());
            }
        }
        return false;
    }

    /** Empty if the aspect is not woven, or its module keeps it to itself. */
    static Optional<NameRules> rulesOf(Class<?> ruleAspect) {
        Method instance = instanceMethodOf(ruleAspect);
        if (instance == null || !instance.trySetAccessible()) {
            return Optional.empty();
        }
        try {
            return Optional.of((NameRules) ((Supplier<?>) instance.invoke(null)).get());
        } catch (ReflectiveOperationException failure) {
            throw new IllegalArgumentException(
                    ruleAspect.getName() + " could not be made. Give it a constructor that does not throw.", failure);
        }
    }

    /** The weaver adds this method to an aspect that javac compiled. */
    static @Nullable Method instanceMethodOf(Class<?> aspect) {
        try {
            return aspect.getDeclaredMethod("aspectOf");
        } catch (NoSuchMethodException notWoven) {
            return null;
        }
    }

    private List<Method> partsOf(Method method) {
        List<Method> parts = new ArrayList<>();
        String prefix = method.getName().concat(BODY);
        for (Method part : extracted) {
            if (part.getName().startsWith(prefix) && takesArgumentsOf(part, method)) {
                parts.add(part);
            }
        }
        return parts;
    }

    /** A part takes the receiver, the method's own parameters, and then only what the weaver adds. */
    private static boolean takesArgumentsOf(Method part, Method method) {
        List<Class<?>> own = List.of(method.getParameterTypes());
        List<Class<?>> all = List.of(part.getParameterTypes());
        int start = Modifier.isStatic(method.getModifiers()) ? 0 : 1;
        int end = start + own.size();
        return end <= all.size()
                && all.subList(start, end).equals(own)
                && (end == all.size() || isAddedByWeaver(all.get(end)));
    }

    private static boolean isAddedByWeaver(Class<?> parameter) {
        return parameter.getName().startsWith("org.aspectj.") || instanceMethodOf(parameter) != null;
    }
}
