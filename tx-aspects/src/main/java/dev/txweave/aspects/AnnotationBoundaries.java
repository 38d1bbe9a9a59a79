package dev.txweave.aspects;

import dev.txweave.TransactionBoundary;
import dev.txweave.internal.hosting.Lookup;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/** The boundaries that annotations give. */
final class AnnotationBoundaries extends BoundaryCache {

    @Override
    @Nullable
    TransactionBoundary resolve(Method method) {
        return Lookup.INSTANCE.boundaryOfAdvised(method);
    }
}
