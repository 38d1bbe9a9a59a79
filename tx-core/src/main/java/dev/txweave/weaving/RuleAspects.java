package dev.txweave.weaving;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads a user's aspects of name rules. It goes by reflection, because this module knows no AspectJ. */
final class RuleAspects {
    private static final String BASE = "dev.txweave.aspects.NameRulesAspect";

    private RuleAspects() {}

    static boolean isUnwoven(Class<?> type) {
        return isRuleAspect(type) && instanceMethodOf(type) == null;
    }

    /** Empty for another kind of aspect, and for one that its module keeps to itself. */
    static Optional<NameRules> rulesOf(String aspectName, @Nullable ClassLoader loader) {
        try {
            Class<?> aspect = Class.forName(aspectName, false, loader);
            Method instance = isRuleAspect(aspect) ? instanceMethodOf(aspect) : null;
            return instance != null && instance.trySetAccessible()
                    ? Optional.of((NameRules) ((Supplier<?>) instance.invoke(null)).get())
                    : Optional.empty();
        } catch (ReflectiveOperationException failure) {
            throw new IllegalArgumentException(
                    "The aspect " + aspectName + " cannot be made. Put it on the class path, and give it a constructor"
                            + " that does not throw.",
                    failure);
        }
    }

    private static boolean isRuleAspect(Class<?> type) {
        for (Class<?> parent = type.getSuperclass(); parent != null; parent = parent.getSuperclass()) {
            if (parent.getName().equals(BASE)) {
                return !Modifier.isAbstract(type.getModifiers());
            }
        }
        return false;
    }

    /** The weaver adds this method to an aspect that javac compiled. */
    private static @Nullable Method instanceMethodOf(Class<?> aspect) {
        try {
            return aspect.getDeclaredMethod("aspectOf");
        } catch (NoSuchMethodException notWoven) {
            return null;
        }
    }
}
