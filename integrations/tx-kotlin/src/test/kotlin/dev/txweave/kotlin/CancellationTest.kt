package dev.txweave.kotlin

import dev.txweave.TransactionDefinition
import dev.txweave.TransactionOutcome.COMMITTED
import dev.txweave.TransactionOutcome.ROLLED_BACK
import dev.txweave.TransactionTimedOutException
import dev.txweave.Transactional
import dev.txweave.UnexpectedRollbackException
import kotlinx.coroutines.CancellationException
import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.NonCancellable
import kotlinx.coroutines.TimeoutCancellationException
import kotlinx.coroutines.awaitCancellation
import kotlinx.coroutines.cancelAndJoin
import kotlinx.coroutines.coroutineScope
import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.toList
import kotlinx.coroutines.launch
import kotlinx.coroutines.reactor.mono
import kotlinx.coroutines.withContext
import kotlinx.coroutines.withTimeout
import kotlinx.coroutines.yield
import org.assertj.core.api.Assertions.assertThat
import org.junit.jupiter.api.assertThrows
import java.time.Duration
import java.util.concurrent.ConcurrentHashMap
import kotlin.random.Random

/** Runs the work until it stalls, and cancels it there. */
internal suspend fun cancelAtStall(work: suspend (stall: suspend () -> Nothing) -> Unit): Unit = coroutineScope {
    val stalled = CompletableDeferred<Unit>()
    val job = launch {
        work {
            stalled.complete(Unit)
            awaitCancellation()
        }
    }
    stalled.await()
    job.cancelAndJoin()
}

internal class CancellationTest {
    @Transactional(noRollbackFor = [Exception::class])
    private suspend fun <T> lenient(body: suspend () -> T): T = body()

    @OnEach
    fun `a cancelled call has finished its body and rolled back when it ends`(on: Database) = on.test {
        var cleanedUp = false
        cancelAtStall { stall ->
            required {
                insert("lost")
                try {
                    stall()
                } finally {
                    withContext(NonCancellable) { insert("lost too") }
                    cleanedUp = true
                }
            }
        }

        assertThat(cleanedUp).isTrue()
        assertThat(outcomes).containsExactly(ROLLED_BACK)
        assertThat(rows()).isEmpty()
    }

    @OnEach
    fun `neither a rule nor a catch lets a cancelled body commit`(on: Database) = on.test {
        cancelAtStall { stall -> lenient { insert("ruled").also { stall() } } }
        cancelAtStall { stall -> required { insert("caught").also { runCatching { stall() } } } }
        cancelAtStall { stall ->
            assertThrows<Boom> {
                lenient {
                    insert("wrapped")
                    runCatching { stall() }.onFailure { throw Boom() }
                }
            }
        }
        assertThat(rows()).isEmpty()
    }

    @OnEach
    fun `a timeout inside the body rolls back, though a rule keeps other failures`(on: Database) = on.test {
        assertThrows<TimeoutCancellationException> {
            lenient { insert("timed out").also { withTimeout(1) { awaitCancellation() } } }
        }
        assertThrows<Boom> { lenient { insert("kept").also { throw Boom() } } }

        assertThat(rows()).containsExactly("kept")
    }

    @OnEach
    fun `a cancelled joined call dooms the transaction if it wrote, and a nested one is undone alone`(on: Database) =
        on.test {
            assertThrows<UnexpectedRollbackException> {
                required { cancelAtStall { stall -> required { insert("half").also { stall() } } } }
            }
            required {
                cancelAtStall { stall -> required { select().toList().also { stall() } } }
                cancelAtStall { stall -> nested { insert("undone").also { stall() } } }
                insert("kept")
            }

            assertThat(rows()).containsExactly("kept")
        }

    @OnEach
    fun `a cancel during a before-commit callback rolls back`(on: Database) = on.test {
        cancelAtStall { stall -> required { insert("lost").also { status().beforeCommit { mono<Unit> { stall() } } } } }
        awaitRest()

        assertThat(outcomes).containsExactly(ROLLED_BACK)
        assertThat(rows()).isEmpty()
    }

    @OnEach
    fun `a caller that is cancelled too late gets the committed value`(on: Database) = on.test {
        val committed = CompletableDeferred<Unit>()
        val proceed = CompletableDeferred<Unit>()
        var heard: String? = null
        val caller = launch {
            heard = manager.transactional { status ->
                status.afterCommit { mono { committed.complete(Unit).also { proceed.await() } } }
                insert("kept")
            }
        }
        committed.await()
        caller.cancel()
        yield()
        proceed.complete(Unit)
        caller.join()

        assertThat(rows()).containsExactly("kept").containsExactly(heard)
        assertThat(outcomes).containsExactly(COMMITTED)
    }

    @OnEach
    fun `the deadline cancels the body, and not its caller`(on: Database) = on.test {
        var ended: Throwable? = null
        var timeout = Duration.ofMillis(100)
        // A slow machine needs longer to get past the statement.
        while (ended == null) {
            assertThrows<TransactionTimedOutException> {
                manager.transactional(TransactionDefinition.builder().timeout(timeout).build()) {
                    insert("lost")
                    ended = runCatching { awaitCancellation() }.exceptionOrNull()
                }
            }
            timeout += timeout
        }
        required { insert("kept") }

        assertThat(ended).isInstanceOf(CancellationException::class.java)
        assertThat(rows()).containsExactly("kept")
    }

    @OnEach
    fun `calls that are cancelled at random are stored whole if they returned, and else not at all`(on: Database) =
        on.test {
            val random = Random(15)
            val returned = ConcurrentHashMap.newKeySet<Int>()
            repeat(300) { call ->
                val way = random.nextInt(4)
                val job = launch(Dispatchers.Default) {
                    required {
                        insert("$call a")
                        // On any machine, one cancel comes in time.
                        if (way != 0 && returned.size == call) awaitCancellation()
                        nested { insert("$call b") }
                    }
                    returned += call
                }
                when (way) {
                    0 -> job.join()
                    1 -> yield()
                    else -> delay(random.nextLong(4))
                }
                job.cancelAndJoin()
            }
            awaitRest()

            assertThat(returned.size).isBetween(1, 299)
            assertThat(rows()).containsExactlyInAnyOrderElementsOf(returned.flatMap { listOf("$it a", "$it b") })
        }
}
