package dev.txweave.internal.hosting;

import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionManager;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/** A framework that reads annotations of its own, and keeps the managers. */
public interface Host {
    /** Null without the starter. It is found by name, since a search for services would slow every start-up. */
    @Nullable
    Host INSTALLED = find();

    /** Whether the annotation nearest to the method is one that the framework reads. */
    boolean reads(Method method);

    /** Whether the framework's own aspect runs around the method. */
    boolean isWoven(Method method);

    /** Whether a method that it {@link #reads} is meant to be woven, and not left to a proxy or a test runner. */
    boolean needsWeaving(Method method);

    /** The settings of a method that it {@link #reads}. */
    TransactionDefinition definitionOf(Method method);

    /** The manager that such a method names, or empty. */
    String managerNameOf(Method method);

    /** The manager of that name for the calling code, or null if the framework is not running. */
    @Nullable
    TransactionManager manager(String name, String caller);

    private static @Nullable Host find() {
        try {
            return Class.forName("dev.txweave.spring.internal.calls.SpringHost")
                    .asSubclass(Host.class)
                    .getConstructor()
                    .newInstance();
        } catch (ReflectiveOperationException | NoClassDefFoundError absent) {
            return null;
        }
    }
}
