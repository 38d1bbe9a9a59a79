package dev.txweave.weaving;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * What the weaver did to the methods of one class.
 *
 * <p>Around advice moves the body of {@code m} to a static {@code m_aroundBodyN}, and inlined advice becomes
 * {@code m_aroundBodyN$advice}. Reflection shows these parts, also after weaving at load time. Only the class file
 * shows whose advice it is: the method and its parts call {@code aspectOf} on each aspect.
 */
final class WovenCode {
    static final String BODY = "_aroundBody";

    private static final String JVM_STATIC = "kotlin.jvm.JvmStatic";
    private static final String ADVICE = "dev.txweave.aspects.BoundaryAdvice";
    private static final String ANNOTATION_ASPECT = "dev.txweave.aspects.TransactionAspect";

    private final Class<?> type;
    private final List<Method> allParts = new ArrayList<>();
    private @Nullable ClassFile file;

    WovenCode(Class<?> type) {
        this.type = type;
        for (Method method : type.getDeclaredMethods()) {
            if (method.getName().contains(BODY)) {
                allParts.add(method);
            }
        }
    }

    /**
     * Whether kotlinc made the method for {@code JvmStatic} or {@code JvmOverloads}. It has copies of the annotations of
     * the function that it calls, and would open a second scope around that one's.
     */
    static boolean isKotlinForwarder(Method method) {
        Class<?> owner = method.getDeclaringClass();
        if (Declaration.on(owner, "kotlin.Metadata") == null) {
            return false;
        }
        String name = method.getName();
        String descriptor = Methods.descriptorOf(method);
        boolean isStatic = Modifier.isStatic(method.getModifiers());
        if (isStatic && Declaration.on(method, JVM_STATIC) != null) {
            for (Class<?> companion : owner.getDeclaredClasses()) {
                Method real = Methods.among(companion.getDeclaredMethods(), name, descriptor);
                if (real != null
                        && !Modifier.isStatic(real.getModifiers())
                        && Declaration.on(real, JVM_STATIC) != null) {
                    return new WovenCode(companion).isWoven(real);
                }
            }
        }
        // The function has a twin that fills in its defaults, and takes a mask and a marker. Its overloads call that.
        String twin = name.concat("$default");
        String own = isStatic ? descriptor : descriptor.replace("(", "(".concat(owner.descriptorString()));
        Method[] siblings = owner.getDeclaredMethods();
        if (Methods.among(siblings, twin, own.replace(")", "ILjava/lang/Object;)")) != null) {
            return false;
        }
        for (Method real : siblings) {
            if (real.getName().equals(name)
                    && real.getParameterCount() > method.getParameterCount()
                    && Arrays.equals(real.getAnnotations(), method.getAnnotations())) {
                WovenCode code = new WovenCode(owner);
                return !code.partsOf(real).isEmpty() && code.isOverloadThatCalls(method, twin);
            }
        }
        return false;
    }

    private boolean isOverloadThatCalls(Method method, String twin) {
        ClassFile asBuilt = file();
        String member = ClassFile.INVISIBLE + method.getName() + Methods.descriptorOf(method);
        if (asBuilt != null && asBuilt.constantsOf(member, "Lkotlin/jvm/JvmOverloads;") != null) {
            for (Method part : partsOf(method)) {
                if (!asBuilt.calleesOf(part, twin).isEmpty()) {
                    return true;
                }
            }
        }
        return false;
    }

    /** Whether some aspect of txweave is inlined around the method. This reads no file. */
    boolean hasInlinedAdvice(Method method) {
        for (Method part : partsOf(method)) {
            for (Class<?> parameter : part.getParameterTypes()) {
                if (parameter.getName().equals(ADVICE)) {
                    return true;
                }
            }
        }
        return false;
    }

    /** Whether the aspect for annotations runs around the method. Advice woven at load time is taken to be it. */
    boolean isWoven(Method method) {
        List<Method> parts = partsOf(method);
        if (parts.isEmpty()) {
            return false;
        }
        ClassFile asBuilt = file();
        return asBuilt == null
                || !parts.stream().allMatch(asBuilt::hasCodeOf)
                || aspectsAround(method).contains(ANNOTATION_ASPECT);
    }

    /** Whether the class file shows the aspect for annotations around the method. */
    boolean wasBuiltForAnnotation(Method method) {
        return aspectsAround(method).contains(ANNOTATION_ASPECT);
    }

    /** What each aspect of name rules that was woven around the method at build time makes of it. */
    List<TransactionalMethod> byWovenRules(Method method) {
        List<TransactionalMethod> matches = new ArrayList<>();
        for (String aspect : aspectsAround(method)) {
            RuleAspects.rulesOf(aspect, StandIns.realLoaderOf(type))
                    .flatMap(rules -> rules.match(method))
                    .ifPresent(matches::add);
        }
        return matches;
    }

    private Set<String> aspectsAround(Method method) {
        Set<String> aspects = new TreeSet<>();
        List<Method> parts = partsOf(method);
        ClassFile asBuilt = parts.isEmpty() ? null : file();
        if (asBuilt != null) {
            parts.add(method);
            parts.forEach(part -> aspects.addAll(asBuilt.calleesOf(part, "aspectOf")));
        }
        return aspects;
    }

    private @Nullable ClassFile file() {
        if (file == null) {
            file = ClassFile.of(type);
        }
        return file;
    }

    private List<Method> partsOf(Method method) {
        List<Method> parts = new ArrayList<>();
        String prefix = method.getName().concat(BODY);
        for (Method part : allParts) {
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
        if (end > all.size() || !all.subList(start, end).equals(own)) {
            return false;
        }
        String next = end == all.size() ? null : all.get(end).getName();
        return next == null || next.equals(ADVICE) || next.startsWith("org.aspectj.");
    }
}
