package dev.txweave.kotlin.internal

import dev.txweave.IllegalTransactionStateException
import dev.txweave.weaving.TransactionalMethod
import kotlinx.coroutines.flow.Flow
import org.reactivestreams.Publisher
import reactor.core.publisher.Flux
import reactor.core.publisher.Mono
import java.util.concurrent.Callable
import java.util.function.BiFunction
import java.util.function.Function
import kotlin.coroutines.Continuation
import kotlin.coroutines.ContinuationInterceptor
import kotlin.coroutines.intrinsics.COROUTINE_SUSPENDED
import kotlin.coroutines.intrinsics.intercepted
import kotlin.coroutines.intrinsics.startCoroutineUninterceptedOrReturn
import kotlin.coroutines.intrinsics.suspendCoroutineUninterceptedOrReturn
import kotlin.coroutines.resume
import kotlin.coroutines.resumeWithException

/**
 * Runs the calls of one intercepted function. The lookup in tx-core finds this class by its name, and gives it to the
 * function's boundary.
 */
internal class Bridge(private val function: TransactionalMethod, loader: ClassLoader?) : BiFunction<Any?, Any, Any?> {
    private val result = SuspendResult.of(function.method(), loader)

    init {
        if (result != null) Resumption.checkReadable(function.method())
    }

    @Suppress("UNCHECKED_CAST")
    override fun apply(continuation: Any?, body: Any): Any? = when {
        result == null -> scopedFlow({ inScope(Flux::class.java, it) }, { flowOf(body as Callable<*>) })
        else -> call(continuation as Continuation<Any?>, body as Function<Any, Any?>, result)
    }

    private fun flowOf(body: Callable<*>): Flow<*> = body.call() as Flow<*>?
        ?: throw NullPointerException("${function.definition().name()} returned null. Return an empty Flow instead.")

    private fun <S : Publisher<*>> inScope(type: Class<S>, attempts: Publisher<Any>): S =
        type.cast(function.boundary().defer(type) { attempts }) ?: throw IllegalTransactionStateException(
            "${function.definition().name()} was called on a reactive manager, and is collected on a blocking one." +
                " Keep the manager registered until its flows are collected.",
        )

    private fun call(caller: Continuation<Any?>, body: Function<Any, Any?>, result: SuspendResult): Any? {
        if (Resumption.isResuming(caller)) return body.apply(caller)
        var returned: Any? = COROUTINE_SUSPENDED
        val call = SuspendingCall {
            val value = suspendCoroutineUninterceptedOrReturn<Any?> { next ->
                returned = body.apply(next)
                if (returned === COROUTINE_SUSPENDED) returned else result.boxed(returned)
            }
            result.own(value)
        }
        val outcome = start(caller) { call.run { inScope(Mono::class.java, it) } }
        if (outcome === COROUTINE_SUSPENDED || !result.mayBeUnboxed) return outcome
        if (returned !== COROUTINE_SUSPENDED) return returned
        // The body suspended, and another thread has finished it already. Its box is right only for a resume.
        caller.intercepted().resume(outcome)
        return COROUTINE_SUSPENDED
    }

    /** A JDK proxy wraps a checked exception that is thrown through it. With no dispatcher, a resume would recurse. */
    private fun start(caller: Continuation<Any?>, call: suspend () -> Any?): Any? = try {
        call.startCoroutineUninterceptedOrReturn(caller)
    } catch (failure: Throwable) {
        val isChecked = failure !is RuntimeException && failure !is Error
        if (!isChecked || caller.context[ContinuationInterceptor] == null) throw failure
        caller.intercepted().resumeWithException(failure)
        COROUTINE_SUSPENDED
    }
}
