package dev.txweave.aspects;

import dev.txweave.TransactionBoundary;
import dev.txweave.TransactionBoundary.Call;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.aspectj.lang.JoinPoint.StaticPart;
import org.aspectj.lang.annotation.SuppressAjWarnings;
import org.aspectj.lang.reflect.MethodSignature;

/**
 * The advice that both aspects share. It is public only because woven code refers to it.
 *
 * <p>The weaver copies the advice into each woven class, so what it calls must stay public and never change. Keep it
 * to such calls: anything more, even a string concatenation, can stop the inlining and cost a closure for each call.
 */
public abstract aspect BoundaryAdvice {

    BoundaryAdvice() {}

    /** The methods that an annotation on their type, or a name rule, can reach. */
    pointcut coveredByItsType():
        execution(!private !static !synthetic * *(..))
        && !equalsHashCodeOrToString() && !execution(* clone()) && !execution(* finalize());

    pointcut equalsHashCodeOrToString():
        execution(* equals(Object)) || execution(* hashCode()) || execution(* toString());

    /**
     * The methods that may be transactional. The lookup decides at the first call of each. Both aspects override this,
     * which matches nothing: an abstract pointcut would be a new abstract method for compiled name rules.
     */
    protected pointcut reached();

    /** The types that a reactive manager takes. They are matched by name, so their jars are optional. */
    pointcut returnsStream():
        execution((reactor.core.publisher.Mono || reactor.core.publisher.Flux || org.reactivestreams.Publisher
            || kotlinx.coroutines.flow.Flow) *(..));

    /** What kotlinc makes of a suspend function. */
    pointcut suspends(): execution(Object *(.., kotlin.coroutines.Continuation));

    /** The methods whose transaction, if they have one, lasts as long as the call. */
    protected pointcut advised(): reached() && !returnsStream() && !suspends();

    abstract BoundaryCache boundaries();

    /**
     * Opens the scope of a woven method. For woven code alone.
     *
     * @param site the method
     * @return the call, or null if this aspect gives the method no transaction
     */
    public final Call enter(StaticPart site) {
        TransactionBoundary boundary = boundaries().boundaryOf(site);
        return boundary == null ? null : boundary.enter();
    }

    /**
     * Ends an attempt that threw, and throws the very same exception unless a fresh attempt has begun. For woven code
     * alone.
     *
     * @param <X> inferred as unchecked, since advice cannot declare what each of its methods throws
     * @param call the call
     * @param failure what the method threw
     * @throws X the failure
     */
    @SuppressWarnings("unchecked")
    public static <X extends Throwable> void retryOrThrow(Call call, Throwable failure) throws X {
        if (!call.retryAfterThrow(failure)) throw (X) failure;
    }

    @SuppressAjWarnings("adviceDidNotMatch")
    Object around(): advised() && !execution((void || boolean || byte || int || long || double || float || short || char) *(..)) {
        Call call = enter(thisJoinPointStaticPart);
        if (call == null) return proceed();
        while (true) {
            Object result;
            try {
                result = proceed();
            } catch (Throwable failure) {
                retryOrThrow(call, failure);
                continue;
            }
            if (!call.retryAfterReturn(result)) return result;
        }
    }

    // The rest is the same advice for primitive results. Advice that returns Object boxes them, which allocates for all
    // but the first three types, and AspectJ has no generics over primitives.

    @SuppressAjWarnings("adviceDidNotMatch")
    Object around(): advised() && execution((void || boolean || byte) *(..)) {
        Call call = enter(thisJoinPointStaticPart);
        if (call == null) return proceed();
        while (true) {
            Object result;
            try {
                result = proceed();
            } catch (Throwable failure) {
                retryOrThrow(call, failure);
                continue;
            }
            if (!call.retryAfterReturn(null)) return result;
        }
    }

    @SuppressAjWarnings("adviceDidNotMatch")
    int around(): advised() && execution(int *(..)) {
        Call call = enter(thisJoinPointStaticPart);
        if (call == null) return proceed();
        while (true) {
            int result;
            try {
                result = proceed();
            } catch (Throwable failure) {
                retryOrThrow(call, failure);
                continue;
            }
            if (!call.retryAfterReturn(null)) return result;
        }
    }

    @SuppressAjWarnings("adviceDidNotMatch")
    long around(): advised() && execution(long *(..)) {
        Call call = enter(thisJoinPointStaticPart);
        if (call == null) return proceed();
        while (true) {
            long result;
            try {
                result = proceed();
            } catch (Throwable failure) {
                retryOrThrow(call, failure);
                continue;
            }
            if (!call.retryAfterReturn(null)) return result;
        }
    }

    @SuppressAjWarnings("adviceDidNotMatch")
    double around(): advised() && execution(double *(..)) {
        Call call = enter(thisJoinPointStaticPart);
        if (call == null) return proceed();
        while (true) {
            double result;
            try {
                result = proceed();
            } catch (Throwable failure) {
                retryOrThrow(call, failure);
                continue;
            }
            if (!call.retryAfterReturn(null)) return result;
        }
    }

    @SuppressAjWarnings("adviceDidNotMatch")
    float around(): advised() && execution(float *(..)) {
        Call call = enter(thisJoinPointStaticPart);
        if (call == null) return proceed();
        while (true) {
            float result;
            try {
                result = proceed();
            } catch (Throwable failure) {
                retryOrThrow(call, failure);
                continue;
            }
            if (!call.retryAfterReturn(null)) return result;
        }
    }

    @SuppressAjWarnings("adviceDidNotMatch")
    short around(): advised() && execution(short *(..)) {
        Call call = enter(thisJoinPointStaticPart);
        if (call == null) return proceed();
        while (true) {
            short result;
            try {
                result = proceed();
            } catch (Throwable failure) {
                retryOrThrow(call, failure);
                continue;
            }
            if (!call.retryAfterReturn(null)) return result;
        }
    }

    @SuppressAjWarnings("adviceDidNotMatch")
    char around(): advised() && execution(char *(..)) {
        Call call = enter(thisJoinPointStaticPart);
        if (call == null) return proceed();
        while (true) {
            char result;
            try {
                result = proceed();
            } catch (Throwable failure) {
                retryOrThrow(call, failure);
                continue;
            }
            if (!call.retryAfterReturn(null)) return result;
        }
    }

    // A reactive manager runs the body later, so this advice needs a closure, and is not inlined.
    @SuppressAjWarnings("adviceDidNotMatch")
    Object around(): reached() && returnsStream() {
        TransactionBoundary boundary = boundaries().boundaryOf(thisJoinPointStaticPart);
        if (boundary == null) return proceed();
        Class<?> resultType = ((MethodSignature) thisJoinPointStaticPart.getSignature()).getReturnType();
        Object stream = boundary.defer(resultType, new Callable<Object>() {
            @Override
            public Object call() {
                return proceed();
            }
        });
        if (stream != null) return stream;
        Call call = boundary.enter();
        while (true) {
            Object result;
            try {
                result = proceed();
            } catch (Throwable failure) {
                retryOrThrow(call, failure);
                continue;
            }
            if (!call.retryAfterReturn(result)) return result;
        }
    }

    // A coroutine finds its scope through its continuation, so the body gets another one than the caller gave.
    @SuppressAjWarnings("adviceDidNotMatch")
    Object around(Object caller): reached() && suspends() && args(.., caller) {
        TransactionBoundary boundary = boundaries().boundaryOf(thisJoinPointStaticPart);
        if (boundary == null) return proceed(caller);
        return boundary.suspend(caller, new Function<Object, Object>() {
            @Override
            public Object apply(Object inScope) {
                return proceed(inScope);
            }
        });
    }
}
