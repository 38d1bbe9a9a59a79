package dev.txweave.spring.internal.calls;

import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Method;
import java.util.Objects;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;

/** The body of a woven method, as an interceptor expects it. */
public abstract class WovenInvocation implements MethodInvocation {
    private final @Nullable Object self;
    private @Nullable Method method;

    protected WovenInvocation(@Nullable Object self) {
        this.self = self;
    }

    /** Runs the method's own code. In advice, {@code proceed} has another meaning. */
    protected abstract @Nullable Object body();

    @Override
    public final @Nullable Object proceed() {
        return body();
    }

    final void describe(Method method) {
        this.method = method;
    }

    @Override
    public final Method getMethod() {
        return Objects.requireNonNull(method);
    }

    /** Only a listener for Spring's rollback event could ask, and collecting them would cost every call. */
    @Override
    public final Object[] getArguments() {
        return new Object[0];
    }

    @Override
    public final @Nullable Object getThis() {
        return self;
    }

    @Override
    public final AccessibleObject getStaticPart() {
        return getMethod();
    }
}
