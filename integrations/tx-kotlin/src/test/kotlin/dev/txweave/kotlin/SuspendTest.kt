package dev.txweave.kotlin

import dev.txweave.IllegalTransactionStateException
import dev.txweave.Propagation
import dev.txweave.TransactionDefinition
import dev.txweave.TransactionOutcome.COMMITTED
import dev.txweave.TransactionOutcome.ROLLED_BACK
import dev.txweave.Transactional
import dev.txweave.UnexpectedRollbackException
import dev.txweave.weaving.NameRules
import dev.txweave.weaving.Weaving
import io.r2dbc.spi.R2dbcRollbackException
import kotlinx.coroutines.CoroutineName
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.async
import kotlinx.coroutines.awaitAll
import kotlinx.coroutines.coroutineScope
import kotlinx.coroutines.currentCoroutineContext
import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.toList
import kotlinx.coroutines.launch
import kotlinx.coroutines.reactor.awaitSingle
import kotlinx.coroutines.reactor.mono
import kotlinx.coroutines.withContext
import kotlinx.coroutines.yield
import org.assertj.core.api.Assertions.assertThat
import org.junit.jupiter.api.Test
import org.junit.jupiter.api.assertThrows
import java.io.IOException

@Transactional
internal suspend fun <T> required(body: suspend () -> T): T = body()

@Transactional(propagation = Propagation.REQUIRES_NEW)
internal suspend fun <T> requiresNew(body: suspend () -> T): T = body()

@Transactional(propagation = Propagation.NESTED)
internal suspend fun <T> nested(body: suspend () -> T): T = body()

internal class SuspendTest {
    @Transactional
    private suspend fun Scene.insertTwo(name: String, count: Long, fail: Boolean = false): String {
        insert("$name 1")
        yield()
        insert("$name $count")
        if (fail) throw IOException("checked")
        return name
    }

    @OnEach
    fun `a private function commits or rolls back whole, and a resume opens no scope`(on: Database) = on.test {
        assertThat(insertTwo("kept", 2)).isEqualTo("kept")
        assertThrows<IOException> { insertTwo("lost", 2, fail = true) }

        assertThat(rows()).containsExactly("kept 1", "kept 2")
        assertThat(outcomes).containsExactly(COMMITTED, ROLLED_BACK)
    }

    @OnEach
    fun `a top-level function that is one tail call has its scope`(on: Database) = on.test {
        assertThat(required { insert("kept") }).isEqualTo("kept")
        assertThat(required<String?> { null }).isNull()
        assertThrows<Boom> { required<Unit> { insert("lost").also { throw Boom() } } }

        assertThat(rows()).containsExactly("kept")
    }

    @Transactional(propagation = Propagation.NESTED)
    suspend fun Scene.descend(depth: Int): Int {
        insert("level $depth")
        yield()
        if (depth == 3) throw Boom()
        val below = try {
            descend(depth + 1)
        } catch (_: Boom) {
            0
        }
        yield()
        return below + 1
    }

    @OnEach
    fun `each call of a recursive function has a scope of its own`(on: Database) = on.test {
        assertThat(descend(0)).isEqualTo(3)

        assertThat(rows()).containsExactly("level 0", "level 1", "level 2")
    }

    @Transactional(propagation = Propagation.REQUIRES_NEW)
    private suspend fun pause(times: Int): Int {
        repeat(times) { yield() }
        return times
    }

    @Test
    fun `a function that resumes many times is one transaction`() = Database.h2().use { on ->
        on.test {
            assertThat(pause(1_000)).isEqualTo(1_000)
            assertThat(begun).hasValue(1)
        }
    }

    interface Store {
        @Transactional
        suspend fun put(name: String): Boolean

        @Transactional
        suspend fun putBoth(first: String, second: String): Boolean = put(first) && put(second)
    }

    @Transactional
    open class OpenStore(private val scene: Scene) : Store {
        override suspend fun put(name: String): Boolean {
            scene.insert(name)
            yield()
            if (name.startsWith("bad")) throw Boom()
            return status().isNewTransaction
        }

        open suspend fun putAndFail(name: String) {
            assertThat(put(name)).`as`("a self-call joins").isFalse()
            throw Boom()
        }
    }

    @OnEach
    fun `annotations of the class and the interface reach open, default and self-called functions`(on: Database) =
        on.test {
            val store = OpenStore(this)
            assertThat(store.put("kept")).isTrue()
            assertThat(store.putBoth("joined", "unreached")).isFalse()
            assertThrows<Boom> { store.put("bad") }
            assertThrows<Boom> { store.putAndFail("lost") }

            assertThat(rows()).containsExactly("joined", "kept")
            assertThat(begun).hasValue(4)
        }

    fun interface Unannotated {
        suspend fun save(name: String): String
    }

    @OnEach
    fun `a proxy with name rules gives a suspend function its scope`(on: Database) = on.test {
        val target = Unannotated { name -> insert(name).also { if (name == "lost") throw Boom() } }
        val rules = NameRules.builder().rule("save", TransactionDefinition.DEFAULT).build()
        val proxy = Weaving.proxy(Unannotated::class.java, target, rules)

        assertThat(proxy.save("kept")).isEqualTo("kept")
        assertThrows<Boom> { proxy.save("lost") }
        assertThat(rows()).containsExactly("kept")
    }

    @Test
    fun `a checked exception passes a proxy as it is, though the call never suspends`() = Database.h2().use { on ->
        on.test {
            val rules = NameRules.builder().rule("save", TransactionDefinition.DEFAULT).build()
            val proxy = Weaving.proxy(Unannotated::class.java, Unannotated { throw IOException(it) }, rules)

            assertThat(assertThrows<IOException> { proxy.save("checked") }).hasMessage("checked")
            assertThat(outcomes).containsExactly(ROLLED_BACK)
        }
    }

    @OnEach
    fun `propagation works as in Reactor`(on: Database) = on.test {
        assertThrows<UnexpectedRollbackException> {
            required {
                insert("outer")
                requiresNew { insert("audit") }
                runCatching { required { throw Boom() } }.isFailure
            }
        }
        required {
            runCatching { nested { insert("undone").also { throw Boom() } } }
            insert("kept")
        }

        assertThat(rows()).containsExactly("audit", "kept")
    }

    @OnEach
    fun `child coroutines on other threads share the transaction`(on: Database) = on.test {
        suspend fun fanOut(prefix: String) = coroutineScope {
            List(20) { async(Dispatchers.Default) { required { insert("$prefix $it") } } }.awaitAll()
        }
        required { fanOut("kept") }
        assertThrows<Boom> { required<Unit> { fanOut("lost").also { throw Boom() } } }

        assertThat(rows()).hasSize(20).allMatch { it.startsWith("kept") }
        assertThat(begun).hasValue(2)
    }

    @OnEach
    fun `the block waits for its children, and rolls back if one fails`(on: Database) = on.test {
        manager.transactional {
            launch {
                delay(20)
                insert("late")
            }
        }
        assertThrows<Boom> {
            manager.transactional {
                insert("lost")
                launch { throw Boom() }
            }
        }
        assertThat(manager.transactional { status -> insert("unwanted").also { status.setRollbackOnly() } })
            .isEqualTo("unwanted")

        assertThat(rows()).containsExactly("late")
    }

    @OnEach
    fun `a coroutine of another scope is outside, and so is the caller afterwards`(on: Database) = on.test {
        val scene = this
        required {
            insert("inside")
            scene.launch { assertThrows<IllegalTransactionStateException> { insert("stray") } }.join()
        }
        assertThrows<IllegalTransactionStateException> { insert("after") }

        assertThat(rows()).containsExactly("inside")
    }

    @OnEach
    fun `Reactor and coroutines join each other's transactions`(on: Database) = on.test {
        val seen = manager.mono(TransactionDefinition.DEFAULT) {
            insertion("a").then(
                mono {
                    required {
                        manager.mono(TransactionDefinition.DEFAULT) { insertion("b") }.awaitSingle()
                        assertThat(rows()).isEmpty()
                        select().toList()
                    }
                },
            )
        }.awaitSingle()

        assertThat(seen).containsExactly("a", "b").isEqualTo(rows())
        assertThat(begun).hasValue(1)
    }

    @OnEach
    fun `a retry runs the body anew, with its arguments, in the caller's context`(on: Database) = on.test {
        val thread = Thread.currentThread()
        val seen = mutableListOf<Any?>()
        val last = withContext(CoroutineName("caller")) {
            retried("try") {
                seen += currentCoroutineContext()[CoroutineName]?.name to Thread.currentThread()
                seen.size
            }
        }

        assertThat(seen).hasSize(3).containsOnly("caller" to thread)
        assertThat(rows()).containsExactly("try 3").containsExactly(last)
    }

    @Transactional(retries = 2)
    private suspend fun Scene.retried(name: String, attempt: suspend () -> Int): String {
        val number = attempt()
        val row = insert("$name $number")
        if (number < 3) throw R2dbcRollbackException("conflict", "40001")
        return row
    }

    @Test
    fun `calls that never suspend leave the stack flat`() = Database.h2().use { on ->
        on.test {
            var sum = 0
            required { repeat(20_000) { sum += required { 1 } } }
            assertThat(sum).isEqualTo(20_000)
        }
    }
}
