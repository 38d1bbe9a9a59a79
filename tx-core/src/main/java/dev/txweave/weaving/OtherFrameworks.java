package dev.txweave.weaving;

import dev.txweave.Transactions;
import dev.txweave.internal.hosting.Host;
import java.lang.StackWalker.StackFrame;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The one place that decides whether something else honours an annotation that txweave's weaving does not. */
final class OtherFrameworks {
    private static final String SPRING = "org.springframework.";
    private static final String SPRING_STATE = SPRING + "transaction.support.TransactionSynchronizationManager";

    private OtherFrameworks() {}

    /** Whether the nearest annotation is Spring's or Jakarta's, and the starter is there to honour it. */
    static boolean starterReads(Method method) {
        return Host.INSTALLED != null && Host.INSTALLED.reads(method);
    }

    /** False only if it is certain, from the class path and the method, that nothing can honour the annotation. */
    static boolean mayHonour(ForeignAnnotation annotation, Method method) {
        Class<?> type = method.getDeclaringClass();
        if (has(type, SPRING + "transaction.aspectj.AnnotationTransactionAspect")) {
            return true;
        }
        // The rest go by proxies, which reach no private or static method. kotlinc copies annotations to static ones.
        if (!Supertype.isOverridable(method) && !type.getName().endsWith("$DefaultImpls")) {
            return false;
        }
        boolean springProxies = has(type, SPRING + "aop.SpringProxy");
        if (has(type, "io.micronaut.transaction.interceptor.TransactionalInterceptor")) {
            return true;
        }
        if (annotation.name.equals(ForeignAnnotation.SPRING)) {
            return springProxies && has(type, annotation.name);
        }
        // From version 6 on, Spring reads Jakarta's annotation in place of javax's.
        Class<?> parser = StandIns.find(SPRING + "transaction.annotation.JtaTransactionAnnotationParser", type);
        ClassFile file = parser == null || !springProxies ? null : ClassFile.of(parser);
        return has(type, "javax.interceptor.Interceptor")
                || (file != null && file.hasText(ForeignAnnotation.JAVAX.replace('.', '/')));
    }

    static boolean mayRunSpringListeners(Class<?> type) {
        return has(type, SPRING + "context.event.EventListener");
    }

    /** Whether this thread runs in a transaction of txweave, Spring or a container, on whatever resource. */
    static boolean haveTransaction(Class<?> caller, List<StackFrame> frames) {
        for (StackFrame frame : frames) {
            if (isContainersInterceptor(frame.getClassName())) {
                return true;
            }
        }
        return Transactions.isActive()
                || Boolean.TRUE.equals(ask(caller, SPRING_STATE, "isActualTransactionActive"))
                // Under SYNCHRONIZATION_NEVER, Spring shows nothing but the bound connection.
                || (ask(caller, SPRING_STATE, "getResourceMap") instanceof Map<?, ?> bound
                        && !bound.isEmpty()
                        && Boolean.FALSE.equals(ask(caller, SPRING_STATE, "isSynchronizationActive")))
                || ask(caller, "com.arjuna.ats.arjuna.coordinator.BasicAction", "Current") != null;
    }

    /** Containers share no way to ask, but name these alike. Spring's is there for SUPPORTS too, so it is asked. */
    private static boolean isContainersInterceptor(String name) {
        return name.matches(".*(Transaction|Tx)\\w*Interceptor.*|.*\\.cdi\\.transactional\\..*") && !isSprings(name);
    }

    /** Whether the frame is that of a scope in which Spring runs the newer frames as it was told to. */
    static boolean opensScope(StackFrame frame) {
        return frame.getClassName().startsWith(SPRING + "transaction.");
    }

    /** Spring's proxies stand in front of an object, which is checked in its turn. Spring Data's have none. */
    static boolean isProxyWithTarget(Class<?> type) {
        return is(type, SPRING + "aop.SpringProxy") && !isRepository(type);
    }

    static boolean isRepository(Class<?> type) {
        return is(type, SPRING + "data.repository.Repository");
    }

    private static boolean is(Class<?> type, String supertypeName) {
        Class<?> supertype = StandIns.find(supertypeName, type);
        return supertype != null && supertype.isAssignableFrom(type);
    }

    static boolean isSprings(String className) {
        return className.startsWith(SPRING);
    }

    static boolean has(Class<?> from, String className) {
        return StandIns.find(className, from) != null;
    }

    private static @Nullable Object ask(Class<?> from, String className, String staticMethod) {
        Class<?> type = StandIns.find(className, from);
        try {
            return type == null ? null : type.getMethod(staticMethod).invoke(null);
        } catch (ReflectiveOperationException | LinkageError noAnswer) {
            return null;
        }
    }
}
