package dev.txweave.weaving;

import java.lang.StackWalker.StackFrame;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One walk over the stack, from the newest frame down, in search of a transactional method that is not woven. */
final class StackCheck implements Consumer<StackFrame> {
    private static final StackWalker WALKER = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

    /**
     * For each class and method name, the findings by descriptor. Only JDK types are kept: a class of the server may be
     * on the stack, and anything of ours on it would pin the application's class loader.
     */
    private static final ClassValue<Map<String, Map<String, String>>> FINDINGS = new ClassValue<>() {
        @Override
        protected Map<String, Map<String, String>> computeValue(Class<?> type) {
            return new ConcurrentHashMap<>();
        }
    };

    private final List<StackFrame> above = new ArrayList<>();
    private final List<StackFrame> suspects = new ArrayList<>();

    private StackCheck() {}

    /** The frames outside the JDK, newest first. */
    static List<StackFrame> frames() {
        StackCheck check = new StackCheck();
        WALKER.forEach(check);
        return check.above;
    }

    static boolean hasProxy(List<StackFrame> frames) {
        for (StackFrame frame : frames) {
            if (Proxy.isProxyClass(frame.getDeclaringClass())) {
                return true;
            }
        }
        return false;
    }

    static @Nullable String findUnwoven(List<StackFrame> frames) {
        StackCheck check = new StackCheck();
        for (StackFrame frame : frames) {
            check.examine(frame);
        }
        return check.suspects.isEmpty() ? null : findingFor(check.suspects.get(0));
    }

    @Override
    public void accept(StackFrame frame) {
        if (!Declaration.isPlatform(frame.getDeclaringClass()) && !isOurs(frame.getDeclaringClass())) {
            above.add(frame);
        }
    }

    private void examine(StackFrame frame) {
        Class<?> type = frame.getDeclaringClass();
        if (type == ProxyHandler.class) {
            excuseProxyTarget();
        } else if (type != Interception.class && !Proxy.isProxyClass(type)) {
            if (findingFor(frame) != null && !delegatesToWovenMethod(frame)) {
                suspects.add(frame);
            }
            above.add(frame);
        }
    }

    private static boolean isOurs(Class<?> type) {
        return type == StackCheck.class || type == WeavingGuard.class;
    }

    /** The frame above the proxy is its target. That is known not to be woven, and so are its calls to itself. */
    private void excuseProxyTarget() {
        if (!suspects.isEmpty()) {
            Class<?> target = above.get(above.size() - 1).getDeclaringClass();
            suspects.removeIf(suspect -> suspect.getDeclaringClass().isAssignableFrom(target)
                    || target.isAssignableFrom(suspect.getDeclaringClass()));
        }
    }

    /** A wrapper or a subclass that only passes the call on inherits the annotation, and loses nothing by it. */
    private boolean delegatesToWovenMethod(StackFrame frame) {
        String body = frame.getMethodName() + WovenCode.BODY;
        for (StackFrame callee : above) {
            if (callee.getMethodName().startsWith(body)
                    && (runsAdviceOf(frame, callee) || sharesAnnotatedSupertype(frame, callee.getDeclaringClass()))) {
                return true;
            }
        }
        return false;
    }

    /** A twin does not show what was woven at load time. The frames do. */
    private boolean runsAdviceOf(StackFrame frame, StackFrame callee) {
        return callee.getDeclaringClass() == frame.getDeclaringClass()
                && callee.equals(above.get(above.size() - 1))
                && callee.getMethodName().endsWith("$advice")
                && callee.getDescriptor().contains("Ldev/txweave/aspects/");
    }

    /** The name alone proves nothing: a service's {@code save} often calls a repository's. */
    private static boolean sharesAnnotatedSupertype(StackFrame frame, Class<?> callee) {
        return StandIns.read(frame.getDeclaringClass(), type -> {
            Method method = Methods.among(type.getDeclaredMethods(), frame.getMethodName(), frame.getDescriptor());
            Declaration declaration = method == null ? null : Declaration.of(method);
            Class<?> owner = declaration == null
                    ? null
                    : StandIns.find(Declaration.ownerOf(declaration.place()).getName(), type);
            return owner != null && owner != frame.getDeclaringClass() && owner.isAssignableFrom(callee);
        });
    }

    private static @Nullable String findingFor(StackFrame frame) {
        Map<String, Map<String, String>> known = FINDINGS.get(frame.getDeclaringClass());
        Map<String, String> overloads = known.get(frame.getMethodName());
        if (overloads == null) {
            overloads = examine(frame.getDeclaringClass(), frame.getMethodName());
            known.put(frame.getMethodName(), overloads);
        }
        return overloads.isEmpty() ? null : overloads.get(frame.getDescriptor());
    }

    private static Map<String, String> examine(Class<?> type, String name) {
        try {
            try {
                return unwovenIn(type, name);
            } catch (NoClassDefFoundError | TypeNotPresentException absent) {
                return StandIns.namesTransactional(type)
                        ? StandIns.read(type, twin -> unwovenIn(twin, name))
                        : Map.of();
            }
        } catch (LinkageError | RuntimeException unreadable) {
            // Any library's class can be on the stack. One that reflection cannot read proves nothing.
            return Map.of();
        }
    }

    private static Map<String, String> unwovenIn(Class<?> type, String name) {
        Map<String, String> findings = new HashMap<>();
        WovenCode code = new WovenCode(type);
        for (Method method : type.getDeclaredMethods()) {
            // The cheap test comes first: a woven method is on the stack at every start-up.
            if (method.getName().equals(name) && !code.hasInlinedAdvice(method)) {
                Declaration declaration = Declaration.of(method);
                if (declaration != null
                        && !isGenerated(type)
                        && !code.isWoven(method)
                        && !OtherFrameworks.starterReads(method)) {
                    findings.put(Methods.descriptorOf(method), Verification.notWoven(method, declaration));
                }
            }
        }
        return findings;
    }

    /** Other parties' proxies and mocks cannot be woven, and as a rule stand in front of an object that is. */
    static boolean isGenerated(Class<?> type) {
        return Proxy.isProxyClass(type) || type.isSynthetic() || ClassFile.of(type) == null;
    }
}
