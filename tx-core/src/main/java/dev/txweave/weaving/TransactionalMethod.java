package dev.txweave.weaving;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.TransactionBoundary;
import dev.txweave.TransactionDefinition;
import dev.txweave.Transactional;
import java.lang.annotation.Annotation;
import java.lang.annotation.IncompleteAnnotationException;
import java.lang.reflect.Method;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** A method with its effective transaction settings, and where they came from. Immutable. */
public final class TransactionalMethod {
    private final Method method;
    private final TransactionDefinition definition;
    private final String managerName;
    private final TransactionBoundary boundary;

    /** A declaration or a name rule. It is turned into text only when someone asks. */
    private final Object source;

    /** Whether a reactive manager can run it. */
    private final boolean deferrable;

    TransactionalMethod(Method method, TransactionDefinition definition, String managerName, Object source) {
        this(method, definition, managerName, source, TransactionBoundary.of(definition, managerName));
    }

    private TransactionalMethod(
            Method method,
            TransactionDefinition definition,
            String managerName,
            Object source,
            TransactionBoundary boundary) {
        this.method = method;
        this.definition = definition;
        this.managerName = managerName;
        this.source = source;
        boolean suspends = Methods.isKotlinSuspend(method);
        boolean kotlin = suspends || Methods.returnsFlow(method);
        BiFunction<@Nullable Object, Object, @Nullable Object> bridge = kotlin ? bridgeOfTxKotlin() : null;
        if (suspends && bridge == null) {
            throw new IllegalArgumentException("A suspend function needs dev.txweave:tx-kotlin and a reactive manager."
                    + " Add that dependency, or move the work to a plain function.");
        }
        this.boundary = bridge == null
                ? boundary
                : (TransactionBoundary)
                        Objects.requireNonNull(callHidden(boundary, "withCoroutines", bridge, suspends));
        deferrable = kotlin ? bridge != null : Methods.returnsStream(method);
    }

    /** Throws or warns as a call would, if its manager is registered and of the wrong kind. */
    void checkManager(boolean wovenToDefer) {
        callHidden(boundary, "checkManager", deferrable && wovenToDefer);
    }

    /** The boundary lies in another package, where a public method would be API. */
    private static @Nullable Object callHidden(TransactionBoundary boundary, String name, Object... arguments) {
        try {
            for (Method hidden : TransactionBoundary.class.getDeclaredMethods()) {
                if (hidden.getName().equals(name)) {
                    hidden.setAccessible(true);
                    return hidden.invoke(boundary, arguments);
                }
            }
            throw new NoSuchMethodException(name);
        } catch (ReflectiveOperationException failure) {
            throw failure.getCause() instanceof RuntimeException thrown ? thrown : new IllegalStateException(failure);
        }
    }

    /** Null if that module is absent. The bridge asks for the boundary only when it is called. */
    @SuppressWarnings("unchecked")
    private @Nullable BiFunction<@Nullable Object, Object, @Nullable Object> bridgeOfTxKotlin() {
        Class<?> owner = method.getDeclaringClass();
        Class<?> bridge = StandIns.find("dev.txweave.kotlin.internal.Bridge", owner);
        try {
            return bridge == null
                    ? null
                    : (BiFunction<@Nullable Object, Object, @Nullable Object>)
                            bridge.getConstructors()[0].newInstance(this, StandIns.realLoaderOf(owner));
        } catch (ReflectiveOperationException refused) {
            throw new IllegalArgumentException(
                    Objects.requireNonNullElse(refused.getCause(), refused).getMessage(), refused);
        }
    }

    /**
     * Looks up what the annotations say about a method, whether or not it is woven. The first of these wins whole: the
     * method, the methods that it overrides, its declaring type, that type's supertypes. Nothing is cached.
     *
     * @param method the method whose body runs
     * @return its settings, or empty if no annotation reaches it
     * @throws IllegalTransactionStateException if the annotation is invalid or unreadable, or cannot work on this method
     */
    public static Optional<TransactionalMethod> byAnnotation(Method method) {
        Declaration declaration = Declaration.of(method);
        if (declaration == null) {
            LostAnnotations.check(method);
            return Optional.empty();
        }
        return Optional.of(of(method, declaration));
    }

    static TransactionalMethod of(Method method, Declaration declaration) {
        String name = Methods.nameOf(method);
        try {
            if (Methods.isEqualsHashCodeOrToString(method)) {
                throw new IllegalArgumentException(
                        "equals, hashCode and toString are never transactional. Move the work to another method.");
            }
            Annotation settings = declaration.via() == null ? declaration.settings() : Aliases.applied(declaration);
            if (settings instanceof Transactional annotation) {
                TransactionDefinition definition = AnnotationSettings.definition(annotation, name);
                return new TransactionalMethod(
                        method, definition, AnnotationSettings.managerName(annotation), declaration);
            }
            JakartaSettings jakarta = new JakartaSettings(settings);
            TransactionDefinition definition = jakarta.definition(name);
            return new TransactionalMethod(method, definition, "", declaration, jakarta.boundary(definition));
        } catch (IllegalArgumentException | TypeNotPresentException invalid) {
            throw refusal(method, declaration, invalid);
        } catch (IncompleteAnnotationException defaultsStripped) {
            throw LostAnnotations.stripped(method);
        }
    }

    static IllegalTransactionStateException refusal(Method method, Object source, RuntimeException reason) {
        String fix = reason instanceof TypeNotPresentException ? ". Put it on the class path, or remove the rule." : "";
        return new IllegalTransactionStateException(
                Methods.nameOf(method) + " cannot run, because of " + source + ": " + reason.getMessage() + fix,
                reason);
    }

    /** {@return the method} */
    public Method method() {
        return method;
    }

    /** {@return the settings, named after the declaring class and the method} */
    public TransactionDefinition definition() {
        return definition;
    }

    /** {@return the name of the manager, or empty for the default one} */
    public String managerName() {
        return managerName;
    }

    /** {@return the annotation and its place, or the name rule, that gave the settings, for people to read} */
    public String source() {
        return source.toString();
    }

    /** {@return what an interceptor enters to run the method with these settings} */
    public TransactionBoundary boundary() {
        return boundary;
    }

    /** {@return the settings and their source on one line, for people to read} */
    @Override
    public String toString() {
        return definition + (managerName.isEmpty() ? "" : " on manager \"" + managerName + "\"") + " from " + source;
    }
}
