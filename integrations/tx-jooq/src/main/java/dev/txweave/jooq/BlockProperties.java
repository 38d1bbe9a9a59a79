package dev.txweave.jooq;

import dev.txweave.IllegalTransactionStateException;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Collection;
import java.util.Optional;
import org.jooq.TransactionContext;

/** Keeps a block's isolation and read-only properties, which newer jOOQ versions have, from being ignored. */
final class BlockProperties {
    private static final Optional<Method> PROPERTIES = Arrays.stream(TransactionContext.class.getMethods())
            .filter(method -> method.getName().equals("properties") && method.getParameterCount() == 0)
            .findAny();

    private BlockProperties() {}

    static void refuseAny(TransactionContext context) {
        try {
            if (PROPERTIES.isPresent()
                    && PROPERTIES.get().invoke(context) instanceof Collection<?> given
                    && !given.isEmpty()) {
                throw new IllegalTransactionStateException("A jOOQ transaction block asks for " + given + ", which"
                        + " the manager decides, so it did not run. Set that on a @Transactional method around the"
                        + " block, or on the definition given to JooqTransactions.");
            }
        } catch (ReflectiveOperationException failure) {
            throw new IllegalStateException(
                    "The properties of a jOOQ transaction block cannot be read, so it did not run. See the cause, and use another version of jOOQ.",
                    failure);
        }
    }
}
