package dev.txweave.spring.internal.calls;

import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Method;
import java.util.Objects;
import org.aopalliance.intercept.MethodInvocation;
import org.aspectj.lang.JoinPoint;
import org.jspecify.annotations.Nullable;

/** The body of a woven method, as an interceptor expects it. */
public abstract class WovenInvocation implements MethodInvocation {
    private @Nullable JoinPoint point;
    private @Nullable Method method;

    /** Runs the method's own code. In advice, {@code proceed} has another meaning. */
    protected abstract @Nullable Object body();

    @Override
    public final @Nullable Object proceed() {
        return body();
    }

    final void describe(JoinPoint point, Method method) {
        this.point = point;
        this.method = method;
    }

    @Override
    public final Method getMethod() {
        return Objects.requireNonNull(method);
    }

    @Override
    public final Object[] getArguments() {
        return Objects.requireNonNull(point).getArgs();
    }

    @Override
    public final @Nullable Object getThis() {
        return Objects.requireNonNull(point).getThis();
    }

    @Override
    public final AccessibleObject getStaticPart() {
        return getMethod();
    }
}
