package dev.txweave.kotlin.internal

import dev.txweave.r2dbc.ReactiveTransactionStatus
import dev.txweave.r2dbc.ReactiveTransactions
import kotlinx.coroutines.CancellationException
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.Job
import kotlinx.coroutines.NonCancellable
import kotlinx.coroutines.channels.Channel
import kotlinx.coroutines.currentCoroutineContext
import kotlinx.coroutines.ensureActive
import kotlinx.coroutines.job
import kotlinx.coroutines.reactor.ReactorContext
import kotlinx.coroutines.withContext
import kotlinx.coroutines.withTimeoutOrNull
import org.reactivestreams.Subscription
import org.slf4j.LoggerFactory
import reactor.core.CoreSubscriber
import reactor.core.publisher.Mono
import reactor.core.publisher.MonoSink
import reactor.util.context.Context

/**
 * One call of a suspending body in a scope of the reactive engine. The engine asks for each attempt, and the caller's
 * own coroutine runs it. With `mono { }` the body would leave the caller's job, and outlive a cancelled call.
 */
internal class SuspendingCall<T>(private val body: suspend CoroutineScope.(ReactiveTransactionStatus) -> T) {
    /** A cancelled `receive` can take a step with it, which is put back. */
    private val steps: Channel<Step> = Channel(Channel.UNLIMITED) { lost -> post(lost) }
    private var attempt: Attempt? = null
    private var value: T? = null

    /** [inScope] puts the scope around a stream that asks for an attempt at each subscription. */
    suspend fun run(inScope: (Mono<Any>) -> Mono<*>): T {
        val caller = currentCoroutineContext()
        caller.ensureActive()
        val ending = Ending(caller[ReactorContext]?.context ?: Context.empty())
        val attempts = ReactiveTransactions.current().flatMap { status ->
            Mono.create { sink -> post(Attempt(status, sink)) }
        }
        inScope(attempts).subscribe(ending)
        try {
            while (true) {
                when (val step = nextStep()) {
                    is Attempt -> runBody(step)
                    is End -> return resultOf(step)
                }
            }
        } finally {
            ending.cancel()
        }
    }

    private fun post(step: Step) {
        steps.trySend(step)
    }

    private suspend fun runBody(next: Attempt) {
        attempt = next
        try {
            value = withContext(ReactorContext(next.sink.contextView())) {
                next.watch(coroutineContext.job)
                body(next.status)
            }
        } catch (failure: Throwable) {
            next.fail(failure, callerIsCancelled())
            return
        }
        next.sink.success(value)
    }

    /** A cancelled caller still waits for a rollback or a commit that is under way, to be told the truth of it. */
    private suspend fun nextStep(): Step = steps.tryReceive().getOrNull() ?: try {
        steps.receive()
    } catch (cancelled: CancellationException) {
        if (attempt?.stopsBeforeCommit() == true) throw cancelled
        val last = withContext(NonCancellable) { withTimeoutOrNull(GRACE_MILLIS) { steps.receive() } }
        // Leaving also ends a retry, which has done nothing yet.
        last as? End ?: throw cancelled
    }

    private suspend fun resultOf(end: End): T {
        val last = attempt
        if (end.failure != null) {
            last?.lateFailure?.let(end.failure::addSuppressed)
            throw end.failure
        }
        if (last != null && last.status.isNewTransaction && callerIsCancelled()) {
            LOG.warn("{} was cancelled too late, and has ended as its body asked", last.status.name())
        }
        @Suppress("UNCHECKED_CAST")
        return value as T
    }

    private suspend fun callerIsCancelled(): Boolean = currentCoroutineContext()[Job]?.isCancelled == true

    private inner class Ending(private val context: Context) : CoreSubscriber<Any> {
        private var subscription: Subscription? = null

        fun cancel() {
            subscription?.cancel()
        }

        override fun currentContext(): Context = context

        override fun onSubscribe(subscription: Subscription) {
            this.subscription = subscription
            subscription.request(Long.MAX_VALUE)
        }

        override fun onNext(same: Any) = Unit

        override fun onError(failure: Throwable) = post(End(failure))

        override fun onComplete() = post(End(null))
    }
}

/** Callbacks that run after the end can take any time, and must not keep a cancelled caller for good. */
private const val GRACE_MILLIS = 5_000L

private val LOG = LoggerFactory.getLogger("dev.txweave")

private sealed interface Step

private class End(val failure: Throwable?) : Step

private class Attempt(val status: ReactiveTransactionStatus, val sink: MonoSink<Any>) : Step {
    @Volatile
    private var interrupted = false

    /** What the body threw after the engine had ended its scope. */
    var lateFailure: Throwable? = null

    /** The engine cancels at the deadline. */
    fun watch(body: Job) {
        sink.onCancel {
            interrupted = true
            body.cancel(CancellationException("The scope of ${status.name()} has ended"))
        }
        body.ensureActive()
    }

    /** While before-commit callbacks run. They may end on another thread, so a look at the status would not do. */
    fun stopsBeforeCommit(): Boolean = !status.isCompleted && runCatching(status::setRollbackOnly).isSuccess

    /** A cancelled body may throw anything, if it wraps what it catches. */
    fun fail(failure: Throwable, cancelled: Boolean) {
        if (interrupted) {
            lateFailure = failure.takeUnless { it is CancellationException }
            return
        }
        if (cancelled || failure is CancellationException) {
            // Leaving cancels the scope, and the engine then dooms the transaction only if this one has written.
            if (!status.isNewTransaction && !status.hasSavepoint()) throw failure
            status.rollBackWhateverTheRules()
        }
        sink.error(failure)
    }
}
