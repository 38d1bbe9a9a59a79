package dev.txweave.weaving;

import dev.txweave.Propagation;
import dev.txweave.TransactionBoundary;
import dev.txweave.TransactionDefinition;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * Reads {@code jakarta.transaction.Transactional} and applies that specification's rules. It goes by reflection,
 * because the Jakarta jar is optional and may be in the application's class loader alone.
 */
final class JakartaSettings {
    static final String ANNOTATION = "jakarta.transaction.Transactional";

    private final Class<?> annotationType;
    private final Propagation propagation;
    private final List<Class<? extends Throwable>> rollbackOn;
    private final List<Class<? extends Throwable>> dontRollbackOn;

    JakartaSettings(Annotation annotation) {
        annotationType = annotation.annotationType();
        propagation = Propagation.valueOf(((Enum<?>) attribute(annotation, "value")).name());
        rollbackOn = exceptions(annotation, "rollbackOn");
        dontRollbackOn = exceptions(annotation, "dontRollbackOn");
    }

    /** The rules are there to be shown; it is the boundary's own rule that decides. */
    TransactionDefinition definition(String name) {
        TransactionDefinition.Builder builder =
                TransactionDefinition.builder().name(name).propagation(propagation);
        rollbackOn.forEach(builder::rollbackFor);
        dontRollbackOn.forEach(builder::noRollbackFor);
        return builder.build();
    }

    TransactionBoundary boundary(TransactionDefinition definition) {
        return TransactionBoundary.of(definition, "")
                .withRollbackRule(this::rollsBackOn)
                .withRefusal(this::translate);
    }

    /** The specification is silent on {@link Error}. Work that one has cut short must not be committed. */
    private boolean rollsBackOn(Throwable failure) {
        return !isAny(failure, dontRollbackOn)
                && (failure instanceof RuntimeException || failure instanceof Error || isAny(failure, rollbackOn));
    }

    private static boolean isAny(Throwable failure, List<Class<? extends Throwable>> types) {
        return types.stream().anyMatch(type -> type.isInstance(failure));
    }

    private RuntimeException translate(RuntimeException refusal) {
        String causeName =
                propagation == Propagation.MANDATORY ? "TransactionRequiredException" : "InvalidTransactionException";
        try {
            Object cause = jakartaClass(causeName).getConstructor(String.class).newInstance(refusal.getMessage());
            return (RuntimeException) jakartaClass("TransactionalException")
                    .getConstructor(String.class, Throwable.class)
                    .newInstance(refusal.getMessage(), cause);
        } catch (ReflectiveOperationException | LinkageError unavailable) {
            refusal.addSuppressed(unavailable);
            return refusal;
        }
    }

    private Class<?> jakartaClass(String simpleName) throws ClassNotFoundException {
        return Class.forName("jakarta.transaction." + simpleName, true, annotationType.getClassLoader());
    }

    private static List<Class<? extends Throwable>> exceptions(Annotation annotation, String attribute) {
        List<Class<? extends Throwable>> exceptions = new ArrayList<>();
        for (Class<?> type : (Class<?>[]) attribute(annotation, attribute)) {
            if (!Throwable.class.isAssignableFrom(type)) {
                throw new IllegalArgumentException(
                        attribute + " has " + type.getName() + ", which is not an exception. Remove it.");
            }
            exceptions.add(type.asSubclass(Throwable.class));
        }
        return exceptions;
    }

    static Object attribute(Annotation annotation, String name) {
        try {
            Method attribute = annotation.annotationType().getMethod(name);
            attribute.trySetAccessible(); // A composed annotation need not be public.
            return attribute.invoke(annotation);
        } catch (ReflectiveOperationException unreadable) {
            Throwable reason = Objects.requireNonNullElse(unreadable.getCause(), unreadable);
            throw new IllegalArgumentException(
                    name + " cannot be read (" + reason + "). Put the classes that it names on the class path.",
                    reason);
        }
    }
}
