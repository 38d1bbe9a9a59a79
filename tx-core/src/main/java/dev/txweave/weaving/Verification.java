package dev.txweave.weaving;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.NotWovenException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** One run of {@link Weaving#verify}: it gathers every problem before it reports any. */
final class Verification {
    static final String HOW_TO_WEAVE = "Build with the AspectJ weaver and tx-aspects as its aspect library, and have"
            + " the IDE delegate its builds to Maven. Wrap an object that cannot be woven with Weaving.proxy.";

    private final List<TransactionalMethod> methods = new ArrayList<>();
    private final Set<String> problems = new TreeSet<>();
    private boolean someNotWoven;

    private Verification() {}

    static List<TransactionalMethod> of(Set<Class<?>> classes) {
        Verification verification = new Verification();
        Placements placements = new Placements(classes);
        for (Class<?> type : classes) {
            try {
                verification.check(type);
                verification.problems.addAll(placements.problemsIn(type));
            } catch (LinkageError | TypeNotPresentException unreadable) {
                verification.problems.add(type.getName() + " cannot be checked: " + unreadable
                        + ". Put the classes that its methods name on the class path.");
            }
        }
        return verification.result();
    }

    static String notWoven(Method method, Declaration declaration) {
        return Methods.nameOf(method) + " is transactional by " + declaration
                + ", but it is not woven, so the annotation has no effect.";
    }

    private void check(Class<?> type) {
        if (RuleAspects.isUnwoven(type)) {
            problems.add(type.getName() + " is not woven or lacks @Aspect, so its name rules have no effect.");
            someNotWoven = true;
        }
        WovenCode code = new WovenCode(type);
        for (Method method : type.getDeclaredMethods()) {
            try {
                check(method, code);
            } catch (IllegalTransactionStateException | IllegalArgumentException invalid) {
                problems.add(String.valueOf(invalid.getMessage()));
            }
        }
    }

    private void check(Method method, WovenCode code) {
        Declaration declaration = Declaration.of(method);
        if (declaration == null) {
            if (!method.isSynthetic()) {
                LostAnnotations.check(method);
            }
            List<TransactionalMethod> matches = code.byWovenRules(method);
            if (matches.size() > 1) {
                problems.add(Methods.nameOf(method) + " is matched by the name rules of more than one aspect. Narrow"
                        + " their pointcuts, or merge the rules.");
            }
            methods.addAll(matches);
            return;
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
        if (hasBody) {
            methods.add(settings);
        }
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
