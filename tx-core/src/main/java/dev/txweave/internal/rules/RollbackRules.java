package dev.txweave.internal.rules;

import dev.txweave.RollbackPolicy;
import java.sql.SQLException;
import java.util.List;

/** A definition's own rules for which exceptions roll back. */
public record RollbackRules(
        List<Class<? extends Throwable>> rollbackFor,
        List<String> rollbackForClassName,
        List<Class<? extends Throwable>> noRollbackFor,
        List<String> noRollbackForClassName) {

    /** Walks up from the thrown class, so the nearest rule wins; at each step rollback is tried first. */
    boolean rollBackOn(Throwable failure, RollbackPolicy fallback) {
        for (Class<?> type = failure.getClass(); type != Object.class && type != null; type = type.getSuperclass()) {
            if (matches(type, rollbackFor, rollbackForClassName)) {
                return true;
            }
            if (matches(type, noRollbackFor, noRollbackForClassName)) {
                return false;
            }
        }
        return fallback == RollbackPolicy.ALL_EXCEPTIONS
                || failure instanceof RuntimeException
                || failure instanceof Error
                || (fallback == RollbackPolicy.UNCHECKED_AND_SQL && failure instanceof SQLException);
    }

    private static boolean matches(Class<?> type, List<Class<? extends Throwable>> classes, List<String> names) {
        for (String name : names) {
            if (type.getName().contains(name)) {
                return true;
            }
        }
        return classes.contains(type);
    }
}
