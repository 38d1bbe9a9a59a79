package dev.txweave;

import java.util.List;

/** A definition's own rules for which exceptions roll back. */
record RollbackRules(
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
        return fallback.rollsBackOn(failure);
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
