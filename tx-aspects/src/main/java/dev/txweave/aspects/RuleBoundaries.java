package dev.txweave.aspects;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.TransactionBoundary;
import dev.txweave.weaving.NameRules;
import dev.txweave.weaving.TransactionalMethod;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The boundaries that one aspect's name rules give. An annotated method is left to the aspect for annotations. */
final class RuleBoundaries extends BoundaryCache {

    /** The name of the aspect that has given each method its boundary, so that no second one does. */
    private static final ClassValue<Map<Method, String>> OWNERS = new ClassValue<>() {
        @Override
        protected Map<Method, String> computeValue(Class<?> type) {
            return new ConcurrentHashMap<>();
        }
    };

    private final Supplier<NameRules> aspect;

    RuleBoundaries(Supplier<NameRules> aspect) {
        this.aspect = aspect;
    }

    @Override
    @Nullable
    TransactionBoundary resolve(Method method) {
        if (TransactionalMethod.byAnnotation(method).isPresent()) {
            return null;
        }
        TransactionalMethod found = aspect.get().match(method).orElse(null);
        if (found == null) {
            return null;
        }
        String name = aspect.getClass().getName();
        String owner = OWNERS.get(method.getDeclaringClass()).putIfAbsent(method, name);
        if (owner != null && !owner.equals(name)) {
            throw new IllegalTransactionStateException(found.definition().name() + " did not run, because both " + owner
                    + " and " + name + " have a name rule for it. Narrow their pointcuts, or merge the rules.");
        }
        return found.boundary();
    }
}
