package dev.txweave.kotlin.internal

import dev.txweave.r2dbc.ReactiveTransactionStatus
import dev.txweave.r2dbc.ReactiveTransactions
import kotlinx.coroutines.CancellationException
import kotlinx.coroutines.Job
import kotlinx.coroutines.NonCancellable
import kotlinx.coroutines.awaitCancellation
import kotlinx.coroutines.currentCoroutineContext
import kotlinx.coroutines.ensureActive
import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.flow.FlowCollector
import kotlinx.coroutines.flow.flow
import kotlinx.coroutines.job
import kotlinx.coroutines.reactive.asFlow
import kotlinx.coroutines.reactor.asFlux
import kotlinx.coroutines.withContext
import reactor.core.publisher.Flux
import java.util.concurrent.atomic.AtomicReference

/** Stands for null, which Reactor does not carry. */
private object Null

/**
 * A flow that calls [body] and collects its flow in a scope, at each collection and attempt, in the collector's
 * context. [inScope] puts the scope around a stream that does so at each subscription.
 */
internal fun scopedFlow(inScope: (Flux<Any>) -> Flux<*>, body: () -> Flow<*>): Flow<Any?> = flow {
    val collector = currentCoroutineContext()[Job]
    collector?.ensureActive()
    val context = currentCoroutineContext().minusKey(Job)
    val producer = AtomicReference<Job?>()
    val attempts = ReactiveTransactions.current().flatMapMany { status ->
        flow {
            producer.set(currentCoroutineContext().job)
            emitAttempt(status, collector, body)
        }.asFlux(context)
    }
    try {
        inScope(attempts).asFlow().collect { emit(it.takeUnless { value -> value === Null }) }
    } finally {
        // The producer is no child of the collector, and must still not outlive the collection.
        withContext(NonCancellable) { producer.get()?.join() }
    }
}

private suspend fun FlowCollector<Any>.emitAttempt(
    status: ReactiveTransactionStatus,
    collector: Job?,
    body: () -> Flow<*>,
) {
    try {
        stopIfCancelled(collector)
        body().collect { emit(it ?: Null) }
        stopIfCancelled(collector)
    } catch (failure: Throwable) {
        val cancelled = failure is CancellationException || collector?.isCancelled == true
        if (cancelled && !status.isCompleted) status.rollBackWhateverTheRules()
        throw failure
    }
}

/** The collector's cancel reaches the scope, and from there the producer, only once the collector has a thread. */
private suspend fun stopIfCancelled(collector: Job?) {
    if (collector?.isCancelled == true) awaitCancellation()
    currentCoroutineContext().ensureActive()
}
