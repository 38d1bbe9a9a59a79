package dev.txweave.aspects;

import dev.txweave.TransactionBoundary;
import dev.txweave.weaving.TransactionalMethod;
import java.lang.reflect.Method;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The boundaries that annotations give. */
final class AnnotationBoundaries extends BoundaryCache {

    @Override
    @Nullable
    TransactionBoundary resolve(Method method) {
        Optional<TransactionalMethod> found = TransactionalMethod.byAnnotation(method);
        return found.isPresent() ? found.get().boundary() : null;
    }
}
