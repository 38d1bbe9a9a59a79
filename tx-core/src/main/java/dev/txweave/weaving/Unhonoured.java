package dev.txweave.weaving;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.NotWovenException;
import dev.txweave.TransactionManager;
import dev.txweave.TransactionStatus;
import dev.txweave.Transactions;
import java.lang.StackWalker.StackFrame;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Searches the stack for annotations that weaving cannot reach: another framework's, and ours on a method that a
 * generated class implements. Something else may honour either, so only a write that commits alone proves a fault.
 */
final class Unhonoured {
    /**
     * For each class that has such methods, by method name and descriptor: a demand's name, a message, and a mark if the
     * annotation is ours. Only JDK types are kept, for the reason that {@link StackCheck} gives.
     */
    private static final ClassValue<Map<String, List<String>>> FINDINGS = new ClassValue<>() {
        @Override
        protected Map<String, List<String>> computeValue(Class<?> type) {
            try {
                try {
                    return examine(type);
                } catch (NoClassDefFoundError | TypeNotPresentException absent) {
                    return StandIns.namesTransactional(type) ? StandIns.read(type, Unhonoured::examine) : Map.of();
                }
            } catch (LinkageError | RuntimeException unreadable) {
                return Map.of();
            }
        }
    };

    private static final Set<String> WARNED = ConcurrentHashMap.newKeySet();

    private static final Set<@Nullable ClassLoader> ASKED =
            Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

    /** Whether some code that has run can see a foreign annotation. Until then, checks of writes are rationed. */
    private static volatile boolean inSight;

    private Unhonoured() {}

    static boolean isInSight() {
        return inSight;
    }

    /** Asks each class loader on the stack, once, whether it can see a foreign annotation. */
    static void lookAround(List<StackFrame> frames) {
        for (int at = 0; at < frames.size() && !inSight; at++) {
            Class<?> type = frames.get(at).getDeclaringClass();
            boolean asPrevious =
                    at > 0 && frames.get(at - 1).getDeclaringClass().getClassLoader() == type.getClassLoader();
            if (!asPrevious && ASKED.add(type.getClassLoader())) {
                for (String name : ForeignAnnotation.NAMES) {
                    if (OtherFrameworks.has(type, name)) {
                        inSight = true;
                    }
                }
            }
        }
    }

    /** Warns, once for each method, of the innermost annotation that may have no effect. */
    static void warn(List<StackFrame> frames, boolean inTransaction) {
        for (int at = 0; at < frames.size(); at++) {
            List<String> finding = findingAt(frames, at);
            Demand demand = finding == null ? Demand.EITHER : Demand.valueOf(finding.get(0));
            // An application cannot change the imports of Spring's own classes.
            if (finding != null
                    && (demand.wantsTransaction() || (inTransaction && demand == Demand.NO_TRANSACTION))
                    && !OtherFrameworks.isSprings(frames.get(at).getClassName())) {
                warn(finding.get(1));
                return;
            }
        }
    }

    static void warn(String finding) {
        if (WARNED.add(finding)) {
            LoggerFactory.getLogger("dev.txweave")
                    .warn("{} Unless another framework applies it, the annotation has no effect.", finding);
        }
    }

    /** Throws if the innermost demand is for a transaction and nobody has opened one. */
    static void refuse(List<StackFrame> frames, boolean surelyWrites) {
        for (int at = 0; at < frames.size(); at++) {
            List<String> finding = findingAt(frames, at);
            Demand demand = finding == null ? Demand.EITHER : Demand.valueOf(finding.get(0));
            if (finding == null || demand == Demand.EITHER) {
                continue;
            }
            if (demand == Demand.NO_TRANSACTION || asksForNone(frames.subList(0, at))) {
                return;
            }
            if ((demand == Demand.READ_ONLY_TRANSACTION && !surelyWrites)
                    || OtherFrameworks.haveTransaction(frames.get(at).getDeclaringClass(), frames)) {
                warn(frames, false);
                return;
            }
            throw new NotWovenException(
                    finding.get(1) + " A write beneath it was refused, since it would have committed on its own.");
        }
    }

    /** Whether these frames hold a scope that would run with no transaction even if its caller had one. */
    private static boolean asksForNone(List<StackFrame> inner) {
        String scope = null;
        try {
            TransactionStatus status = Transactions.current();
            // A status does not give its propagation away, but prints it after its name.
            String settings = status.toString().substring(status.name().length());
            scope = settings.startsWith(" [NOT_SUPPORTED") || settings.startsWith(" [NEVER") ? status.name() : null;
        } catch (IllegalTransactionStateException expected) {
            // No scope of ours is open.
        }
        for (StackFrame frame : inner) {
            boolean opensOurs = frame.getDeclaringClass() == TransactionManager.class
                    || intercepts(frame)
                    || (frame.getClassName() + "." + frame.getMethodName()).equals(scope);
            if ((scope != null && opensOurs) || OtherFrameworks.opensScope(frame)) {
                return true;
            }
        }
        return false;
    }

    private static @Nullable List<String> findingAt(List<StackFrame> frames, int at) {
        StackFrame frame = frames.get(at);
        Map<String, List<String>> findings = FINDINGS.get(frame.getDeclaringClass());
        List<String> finding = findings.isEmpty() ? null : findings.get(frame.getMethodName() + frame.getDescriptor());
        return finding == null || (finding.size() > 2 && isServed(frames, at)) ? null : finding;
    }

    /** Whether a generated method has reached a woven one of its name, or lies before or behind a proxy of ours. */
    private static boolean isServed(List<StackFrame> frames, int generated) {
        String name = frames.get(generated).getMethodName();
        boolean behindOurs = false;
        for (int at = 0; at < frames.size(); at++) {
            StackFrame frame = frames.get(at);
            if (at < generated && frame.getMethodName().startsWith(name + WovenCode.BODY)) {
                return true;
            }
            if (intercepts(frame)) {
                behindOurs = true;
            } else if (behindOurs && frame.getMethodName().equals(name)) {
                return true;
            } else if (!FINDINGS.get(frame.getDeclaringClass()).isEmpty()) {
                behindOurs = false;
            }
        }
        return false;
    }

    private static boolean intercepts(StackFrame frame) {
        return frame.getDeclaringClass() == ProxyHandler.class || frame.getDeclaringClass() == Interception.class;
    }

    private static Map<String, List<String>> examine(Class<?> type) {
        Map<String, List<String>> findings = new HashMap<>();
        if (!isAnnotatedSomewhere(type) || OtherFrameworks.isProxyWithTarget(type)) {
            return findings;
        }
        boolean generated = StackCheck.isGenerated(type);
        for (Method method : type.getDeclaredMethods()) {
            String key = method.getName() + Methods.descriptorOf(method);
            ForeignAnnotation foreign = ForeignAnnotation.of(method);
            Declaration ours = generated ? Declaration.of(method) : null;
            Method named = generated ? Methods.inherited(method) : method;
            if ((foreign != null || ours != null) && OtherFrameworks.starterReads(method)) {
                continue;
            }
            if (foreign != null) {
                inSight = true;
                findings.put(key, List.of(foreign.demand.name(), foreign.describe(named)));
            } else if (ours != null && (named.getDeclaringClass().isInterface() || Methods.isAbstract(named))) {
                findings.put(key, List.of(Demand.of(ours).name(), notImplemented(named, ours), "generated"));
            }
        }
        return findings;
    }

    /** One pass over the supertypes, which spares most classes a search for each method. */
    private static boolean isAnnotatedSomewhere(Class<?> type) {
        for (AnnotatedElement place : Declaration.placesIn(type)) {
            if (Declaration.on(place) != null || ForeignAnnotation.on(place) != null) {
                return true;
            }
        }
        return false;
    }

    static String notImplemented(Method method, Declaration declaration) {
        return Methods.nameOf(method) + " is transactional by " + declaration + ", but no woven class implements it."
                + " Annotate its caller, or wrap the object with Weaving.proxy.";
    }
}
