package dev.txweave.kotlin

import dev.txweave.TransactionOutcome.ROLLED_BACK
import dev.txweave.Transactional
import io.r2dbc.spi.R2dbcRollbackException
import kotlinx.coroutines.CancellationException
import kotlinx.coroutines.CoroutineName
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.NonCancellable
import kotlinx.coroutines.TimeoutCancellationException
import kotlinx.coroutines.awaitCancellation
import kotlinx.coroutines.cancel
import kotlinx.coroutines.coroutineScope
import kotlinx.coroutines.currentCoroutineContext
import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.flow.FlowCollector
import kotlinx.coroutines.flow.collect
import kotlinx.coroutines.flow.first
import kotlinx.coroutines.flow.flow
import kotlinx.coroutines.flow.flowOn
import kotlinx.coroutines.flow.take
import kotlinx.coroutines.flow.toList
import kotlinx.coroutines.launch
import kotlinx.coroutines.withContext
import kotlinx.coroutines.withTimeout
import org.assertj.core.api.Assertions.assertThat
import org.junit.jupiter.api.Test
import org.junit.jupiter.api.assertThrows

internal class FlowTest {
    private var calls = 0

    @Transactional(retries = 1, noRollbackFor = [IllegalStateException::class])
    private fun <T> writing(body: suspend FlowCollector<T>.() -> Unit): Flow<T> = flow(body).also { calls++ }

    @Transactional(readOnly = true)
    private fun <T> reading(body: suspend FlowCollector<T>.() -> Unit): Flow<T> = flow(body)

    @OnEach
    fun `the function runs at each collection, and its first value means that all is committed`(on: Database) =
        on.test {
            val rows = writing { repeat(2) { emit(insert("$calls.$it")) } }
            assertThat(calls).isZero()

            assertThat(rows.first()).isEqualTo("1.0")
            assertThat(rows()).containsExactly("1.0", "1.1")
            assertThat(rows.flowOn(Dispatchers.Default).toList()).containsExactly("2.0", "2.1")
        }

    @OnEach
    fun `a failure rolls back, thrown or emitted`(on: Database) = on.test {
        val seen = mutableListOf<String>()
        assertThrows<Boom> { writing { emit(insert("thrown")).also { throw Boom() } }.toList(seen) }
        val results = writing { emit(Result.failure<Unit>(Boom())).also { insert("emitted") } }.toList()

        assertThat(results.map { it.isFailure }).containsExactly(true)
        assertThat(seen).isEmpty()
        assertThat(rows()).isEmpty()
    }

    @OnEach
    fun `it carries nulls, has the collector's context and joins the collector's transaction`(on: Database) = on.test {
        assertThrows<Boom> {
            required {
                val values = withContext(CoroutineName("collector")) {
                    writing {
                        emit(insert("lost"))
                        emit(null)
                        emit(currentCoroutineContext()[CoroutineName]?.name)
                    }.toList()
                }
                assertThat(values).containsExactly("lost", null, "collector")
                throw Boom()
            }
        }

        assertThat(rows()).isEmpty()
        assertThat(begun).hasValue(1)
    }

    @OnEach
    fun `a read-only flow streams, and its collector is outside its transaction`(on: Database) = on.test {
        reading { generateSequence(0, Int::inc).forEach { emit(it) } }.take(2).collect { required { insert("$it") } }

        assertThat(rows()).containsExactly("0", "1")
    }

    @OnEach
    fun `cancellation rolls back whatever the rules, and the body does not outlive it`(on: Database) = on.test {
        var cleanedUp = false
        cancelAtStall { stall ->
            writing<Unit> {
                try {
                    insert("cancelled").also { stall() }
                } finally {
                    withContext(NonCancellable) { delay(20) }
                    cleanedUp = true
                }
            }.collect()
        }
        assertThat(cleanedUp).isTrue()
        assertThrows<TimeoutCancellationException> {
            writing<Unit> { insert("timed out").also { withTimeout(1) { awaitCancellation() } } }.collect()
        }
        awaitRest()

        assertThat(outcomes).containsExactly(ROLLED_BACK, ROLLED_BACK)
        assertThat(rows()).isEmpty()
    }

    @OnEach
    fun `a cancel rolls back though the body ends before the collector has woken`(on: Database) = on.test {
        launch { writing<Unit> { insert("ended").also { this@launch.cancel() } }.collect() }.join()
        launch {
            writing<Unit> {
                insert("ruled")
                this@launch.cancel()
                error("kept by the rule")
            }.collect()
        }.join()
        assertThrows<CancellationException> {
            writing<Unit> { insert("by itself").also { currentCoroutineContext().cancel() } }.collect()
        }
        awaitRest()

        assertThat(rows()).isEmpty()
        assertThat(outcomes).containsExactly(ROLLED_BACK, ROLLED_BACK, ROLLED_BACK)
    }

    @Test
    fun `a cancelled collector runs no body, and dooms nothing by one that only read`() = Database.h2().use { on ->
        on.test {
            launch(Dispatchers.Unconfined) {
                cancel()
                writing { emit(insert("lost")) }.collect()
            }.join()
            assertThat(calls).isZero()
            required {
                coroutineScope {
                    launch { writing<Unit> { select().collect().also { this@launch.cancel() } }.collect() }
                }
                insert("kept")
            }

            assertThat(rows()).containsExactly("kept")
        }
    }

    @OnEach
    fun `a retry gives only the last attempt's values`(on: Database) = on.test {
        val values = writing {
            emit(insert("attempt $calls"))
            if (calls == 1) throw R2dbcRollbackException("conflict", "40001")
        }.toList()

        assertThat(values).containsExactly("attempt 2").isEqualTo(rows())
    }
}
