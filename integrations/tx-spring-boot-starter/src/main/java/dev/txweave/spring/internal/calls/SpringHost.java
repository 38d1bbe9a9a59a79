package dev.txweave.spring.internal.calls;

import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionManager;
import dev.txweave.internal.hosting.Host;
import dev.txweave.spring.internal.manager.Definitions;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.annotation.AnnotationTransactionAttributeSource;
import org.springframework.transaction.interceptor.TransactionAttribute;
import org.springframework.util.ClassUtils;

/** Answers the core's questions about Spring. {@link Host} makes it, by name. */
public final class SpringHost implements Host {
    @Override
    public boolean reads(Method method) {
        // A proxy's target has the scope, whichever annotation it is for.
        return Site.isOfProxy(method) || Placement.of(method).isSprings();
    }

    @Override
    public boolean isWoven(Method method) {
        return WovenClasses.serves(method.getDeclaringClass(), Placement.METHOD);
    }

    @Override
    public boolean needsWeaving(Method method) {
        return (method.getModifiers() & (Modifier.ABSTRACT | Modifier.NATIVE)) == 0
                && new Site(method).takesEffectOn(method.getDeclaringClass());
    }

    @Override
    public TransactionDefinition definitionOf(Method method) {
        try {
            return Definitions.of(attributeOf(method), ClassUtils.getQualifiedMethodName(method));
        } catch (org.springframework.transaction.TransactionException invalid) {
            throw new IllegalArgumentException(invalid.getMessage(), invalid);
        }
    }

    @Override
    public String managerNameOf(Method method) {
        return Objects.requireNonNullElse(attributeOf(method).getQualifier(), "");
    }

    /** With no context, a placeholder counts as not set. */
    private static TransactionAttribute attributeOf(Method method) {
        AnnotationTransactionAttributeSource source = new AnnotationTransactionAttributeSource(false);
        source.setEmbeddedValueResolver(text -> text.contains("${") || text.contains("#{") ? "" : text);
        TransactionAttribute attribute = source.getTransactionAttribute(method, method.getDeclaringClass());
        if (attribute == null) {
            throw new IllegalArgumentException(ClassUtils.getQualifiedMethodName(method) + " is reached by an"
                    + " annotation that Spring does not apply to it. Annotate the method itself.");
        }
        return attribute;
    }

    @Override
    public @Nullable TransactionManager manager(String name, String caller) {
        Application application = Applications.find(null, caller);
        Door door = application == null ? null : application.door();
        return door == null ? null : door.engineNamed(name, caller);
    }
}
