package dev.txweave.jta;

import dev.txweave.jta.CommitRecord.Stage;
import dev.txweave.jta.CommitRecord.Trouble;
import jakarta.transaction.TransactionManager;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.List;
import java.util.function.Supplier;
import javax.transaction.xa.XAException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Reads Narayana's own record of a transaction. JTA gives no way to it, and Narayana reports success for a commit in
 * one phase that failed with an unchecked exception or an XA code that it does not know.
 */
final class NarayanaAction {
    private static final String ACTION = "com.arjuna.ats.arjuna.coordinator.BasicAction";

    // The values of Narayana's TwoPhaseOutcome.
    private static final int HEURISTIC_MIXED = 5;
    private static final int HEURISTIC_HAZARD = 6;

    private final Method current;
    private final Method errors;
    private final Field failedList;
    private final Method size;
    private final Field heuristicDecision;
    private final Field secondPhaseBegan;

    private NarayanaAction(Class<?> action) throws ReflectiveOperationException {
        current = action.getMethod("Current");
        errors = action.getMethod("getDeferredThrowables");
        failedList = field(action, "failedList");
        size = failedList.getType().getMethod("size");
        heuristicDecision = field(action, "heuristicDecision");
        secondPhaseBegan = field(action, "pastFirstParticipant");
    }

    private static Field field(Class<?> type, String name) throws NoSuchFieldException {
        Field field = type.getDeclaredField(name);
        field.setAccessible(true);
        return field;
    }

    /** Returns null without Narayana. A container's coordinator wraps it, so the class of that proves nothing. */
    static @Nullable NarayanaAction find(TransactionManager coordinator) {
        Class<?> action = load(coordinator.getClass().getClassLoader());
        if (action == null) {
            action = load(NarayanaAction.class.getClassLoader());
        }
        try {
            return action == null ? null : new NarayanaAction(action);
        } catch (ReflectiveOperationException | RuntimeException unreadable) {
            LoggerFactory.getLogger(JtaTransactionManager.class)
                    .warn(
                            "Narayana's record of a commit cannot be read, so a failed commit could pass for a"
                                    + " success. Enlist each XA resource through JtaTransactionManager.xaResource.",
                            unreadable);
            return null;
        }
    }

    private static @Nullable Class<?> load(@Nullable ClassLoader loader) {
        try {
            return Class.forName(ACTION, false, loader);
        } catch (ClassNotFoundException absent) {
            return null;
        }
    }

    /** Takes hold of this thread's transaction, whose record can be read once it has ended. */
    Supplier<CommitRecord> follow() {
        try {
            Object action = current.invoke(null);
            return () -> action == null ? CommitRecord.NONE : read(action);
        } catch (ReflectiveOperationException failure) {
            throw new IllegalStateException(JtaBackend.CANNOT_TELL, failure);
        }
    }

    private CommitRecord read(Object action) {
        try {
            List<?> answers = (List<?>) errors.invoke(action);
            return new CommitRecord(
                    answers.stream()
                            .filter(XAException.class::isInstance)
                            .map(XAException.class::cast)
                            .toList(),
                    secondPhaseBegan.getBoolean(action) ? Stage.SECOND_PHASE : Stage.ONE_PHASE_OR_PREPARE,
                    trouble(action));
        } catch (ReflectiveOperationException failure) {
            throw new IllegalStateException("Narayana's record of the commit could not be read", failure);
        }
    }

    private Trouble trouble(Object action) throws ReflectiveOperationException {
        Object failed = failedList.get(action);
        return switch (heuristicDecision.getInt(action)) {
            case HEURISTIC_MIXED -> Trouble.MIXED;
            case HEURISTIC_HAZARD -> Trouble.HAZARD;
            default -> failed != null && (int) size.invoke(failed) > 0 ? Trouble.UNCONFIRMED : Trouble.NONE;
        };
    }
}
