package dev.txweave.weaving;

import dev.txweave.TransactionBoundary;
import dev.txweave.internal.hosting.Host;
import dev.txweave.internal.hosting.Lookup;
import java.lang.StackWalker.StackFrame;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Gives a call its transaction, for the proxy and, as the {@link Lookup}, for txweave's other modules. */
final class Interception implements Lookup {
    /** The method that {@link Weaving#proxy} has opened a scope for, on its way into a library's proxy. */
    static final ThreadLocal<@Nullable Method> SERVED = new ThreadLocal<>();

    @Override
    public InvocationHandler around(Class<?> type, Method method, InvocationHandler body) {
        if (!Supertype.isOverridable(method) || (!Methods.isAbstract(method) && Declaration.of(method) != null)) {
            return body;
        }
        Declaration declaration = Declaration.ofProxied(type, method);
        if (declaration == null) {
            LostAnnotations.check(method);
            return body;
        }
        TransactionBoundary boundary =
                TransactionalMethod.of(method, declaration).boundary();
        return (proxy, called, arguments) -> {
            if (method.equals(SERVED.get())) {
                SERVED.remove();
                return body.invoke(proxy, called, arguments);
            }
            return run(boundary, body, proxy, called, arguments);
        };
    }

    static @Nullable Object run(
            TransactionBoundary boundary,
            InvocationHandler body,
            Object proxy,
            Method method,
            @Nullable Object @Nullable [] arguments)
            throws Throwable {
        if (arguments != null && Methods.isKotlinSuspend(method)) {
            int last = arguments.length - 1;
            return boundary.suspend(Objects.requireNonNull(arguments[last]), inScope -> {
                arguments[last] = inScope;
                return invoke(body, proxy, method, arguments);
            });
        }
        if (Methods.returnsStream(method)) {
            Object stream = boundary.defer(method.getReturnType(), () -> invoke(body, proxy, method, arguments));
            if (stream != null) {
                return stream;
            }
        }
        TransactionBoundary.Call call = boundary.enter();
        while (true) {
            Object result;
            try {
                result = body.invoke(proxy, method, arguments);
            } catch (Throwable failure) {
                if (call.retryAfterThrow(failure)) {
                    continue;
                }
                throw failure;
            }
            if (!call.retryAfterReturn(method.getReturnType().isPrimitive() ? null : result)) {
                return result;
            }
        }
    }

    /** Throws what the body throws as it is, which a {@code Callable} cannot declare. */
    @SuppressWarnings("unchecked")
    private static <X extends Throwable> @Nullable Object invoke(
            InvocationHandler body, Object proxy, Method method, @Nullable Object @Nullable [] arguments) throws X {
        try {
            return body.invoke(proxy, method, arguments);
        } catch (Throwable failure) {
            throw (X) failure;
        }
    }

    @Override
    public @Nullable TransactionBoundary boundaryOfAdvised(Method method) {
        Host host = Host.INSTALLED;
        if (host != null && host.reads(method) && host.isWoven(method)) {
            return null;
        }
        Optional<TransactionalMethod> found = TransactionalMethod.byAnnotation(method);
        if (found.isPresent()) {
            return WovenCode.isKotlinForwarder(method) ? null : found.get().boundary();
        }
        LostAnnotations.checkNotStripped(method);
        return null;
    }

    @Override
    public <T> T readRunning(Class<?> type, String name, int parameters, Function<Method, T> reader) {
        return StandIns.read(type, seen -> {
            List<Method> namesakes = new ArrayList<>();
            for (Method method : seen.getDeclaredMethods()) {
                if (method.getName().equals(name) && method.getParameterCount() == parameters) {
                    namesakes.add(method);
                }
            }
            Method running = namesakes.size() == 1
                    ? namesakes.get(0)
                    : Methods.among(seen.getDeclaredMethods(), name, descriptorOf(type, name));
            if (running == null) {
                throw new NoSuchMethodError(name);
            }
            return reader.apply(running);
        });
    }

    private static String descriptorOf(Class<?> type, String name) {
        for (StackFrame frame : StackCheck.frames()) {
            if (frame.getDeclaringClass() == type && frame.getMethodName().equals(name)) {
                return frame.getDescriptor();
            }
        }
        return "";
    }
}
