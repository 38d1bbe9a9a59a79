package dev.txweave.weaving;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.NotWovenException;
import dev.txweave.Transactional;
import dev.txweave.TransactionalEventListener;
import dev.txweave.internal.hosting.Host;
import java.lang.annotation.Retention;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** One run of {@link Weaving#verify}: it gathers every problem before it reports any. */
final class Verification {
    static final String HOW_TO_WEAVE = "Add the dependency dev.txweave:tx-javac, which weaves from inside javac. If the"
            + " build has annotationProcessorPaths, list it there too, and from JDK 23 on set maven.compiler.proc=full."
            + " Or build with the AspectJ weaver and tx-aspects as its aspect library. Have the IDE delegate its builds"
            + " to Maven. Wrap an object that cannot be woven with Weaving.proxy.";

    private static final String SPRING_LISTENER = "org.springframework.transaction.event.TransactionalEventListener";

    private final List<TransactionalMethod> methods = new ArrayList<>();
    private final Set<String> problems = new TreeSet<>();
    private boolean someNotWoven;

    private Verification() {}

    static List<TransactionalMethod> of(Set<Class<?>> classes) {
        Verification verification = new Verification();
        Placements placements = new Placements(classes);
        // Then no annotation of ours can be seen, and the names that tell woven code may be gone too.
        if (!Transactional.class.isAnnotationPresent(Retention.class)) {
            verification.problems.add("txweave's own annotations have been stripped. " + LostAnnotations.HOW_TO_KEEP);
        }
        for (Class<?> type : classes) {
            try {
                verification.methods.addAll(StandIns.read(type, seen -> {
                    verification.problems.addAll(placements.problemsIn(seen));
                    return verification.check(seen);
                }));
            } catch (LinkageError | TypeNotPresentException unreadable) {
                if (canRun(type)) {
                    verification.problems.add(type.getName() + " cannot be checked: " + unreadable
                            + ". Put the classes that its methods name on the class path.");
                }
            }
        }
        return verification.result();
    }

    /** A class that needs an absent type to be linked cannot run. One that is woven was surely meant to. */
    private static boolean canRun(Class<?> type) {
        try {
            // This links the class, and loads the types of its public fields alone.
            return type.getFields() != null;
        } catch (NoClassDefFoundError absent) {
            ClassFile file = ClassFile.of(type);
            return file != null && file.hasText("ajc$tjp_0");
        }
    }

    static String notWoven(Method method, Object source) {
        return Methods.nameOf(method) + " is transactional by " + source
                + ", but it is not woven, so the annotation has no effect."
                + (method.isBridge() ? " Annotate the method itself, or give kotlinc -jvm-default=enable." : "");
    }

    private List<TransactionalMethod> check(Class<?> type) {
        if (RuleAspects.isUnwoven(type)) {
            problems.add(type.getName() + " is not woven or lacks @Aspect, so its name rules have no effect."
                    + " An AspectJ agent undoes its weaving, unless aop.xml names it.");
            someNotWoven = true;
        }
        WovenCode code = new WovenCode(type);
        List<TransactionalMethod> found = new ArrayList<>();
        for (Method method : type.getDeclaredMethods()) {
            try {
                Host host = Host.INSTALLED;
                if (host != null && host.reads(method)) {
                    checkHosted(host, method, found);
                    continue;
                }
                List<TransactionalMethod> settings = check(method, code);
                found.addAll(settings);
                checkForeign(method, !settings.isEmpty());
                for (TransactionalMethod each : settings) {
                    // The advice that defers is never inlined. What is inlined around one was woven by 0.1.0.
                    each.checkManager(!code.hasInlinedAdvice(method));
                }
            } catch (IllegalTransactionStateException | IllegalArgumentException invalid) {
                problems.add(String.valueOf(invalid.getMessage()));
            }
        }
        return found;
    }

    private void checkHosted(Host host, Method method, List<TransactionalMethod> found) {
        if (host.needsWeaving(method)) {
            String source = "Spring's or Jakarta's @Transactional";
            if (!host.isWoven(method)) {
                problems.add(notWoven(method, source));
                someNotWoven = true;
            }
            found.add(new TransactionalMethod(method, host.definitionOf(method), host.managerNameOf(method), source));
        }
    }

    private void checkForeign(Method method, boolean hasOurs) {
        Class<?> type = method.getDeclaringClass();
        ForeignAnnotation foreign = ForeignAnnotation.of(method);
        if (foreign != null) {
            boolean harmless = hasOurs || !foreign.demand.wantsTransaction();
            report(foreign.describe(method), harmless || OtherFrameworks.mayHonour(foreign, method));
        }
        if (Host.INSTALLED == null
                && !method.isSynthetic()
                && Declaration.on(method, SPRING_LISTENER) != null
                && !method.isAnnotationPresent(TransactionalEventListener.class)) {
            report(
                    Methods.nameOf(method) + " is marked by @" + SPRING_LISTENER + ", which txweave does not honour."
                            + " Import dev.txweave.TransactionalEventListener in its place.",
                    OtherFrameworks.mayRunSpringListeners(type));
        }
    }

    private void report(String finding, boolean mayWork) {
        if (mayWork) {
            Unhonoured.warn(finding);
        } else {
            problems.add(finding);
        }
    }

    private List<TransactionalMethod> check(Method method, WovenCode code) {
        Declaration declaration = Declaration.of(method);
        if (declaration == null) {
            if (!method.isSynthetic()) {
                LostAnnotations.check(method);
                if (code.wasBuiltForAnnotation(method)) {
                    LostAnnotations.checkNotStripped(method);
                }
            }
            List<TransactionalMethod> matches = code.byWovenRules(method);
            if (matches.size() > 1) {
                problems.add(Methods.nameOf(method) + " is matched by the name rules of more than one aspect. Narrow"
                        + " their pointcuts, or merge the rules.");
            }
            return matches;
        }
        boolean hasBody = (method.getModifiers() & (Modifier.ABSTRACT | Modifier.NATIVE)) == 0;
        if (Modifier.isNative(method.getModifiers())) {
            problems.add(Methods.nameOf(method) + " is transactional by " + declaration + ", but a native method has"
                    + " no body to weave. Make it private, and call it from a transactional method.");
        } else if (hasBody && !Methods.isEqualsHashCodeOrToString(method) && !code.isWoven(method)) {
            problems.add(notWoven(method, declaration));
            someNotWoven = true;
        }
        TransactionalMethod settings = TransactionalMethod.of(method, declaration);
        return hasBody ? List.of(settings) : List.of();
    }

    private List<TransactionalMethod> result() {
        if (!problems.isEmpty()) {
            throw new NotWovenException("Some transactions would not work as declared:\n- "
                    + String.join("\n- ", problems) + (someNotWoven ? "\n" + HOW_TO_WEAVE : ""));
        }
        methods.sort(Comparator.comparing(found -> Methods.signatureOf(found.method())));
        return List.copyOf(methods);
    }
}
