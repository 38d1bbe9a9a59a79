package dev.txweave.kotlin

import dev.txweave.IllegalTransactionStateException
import dev.txweave.NotWovenException
import dev.txweave.Transactional
import dev.txweave.Transactions
import dev.txweave.fixture.TestDatabase
import dev.txweave.jdbc.JdbcTransactionManager
import dev.txweave.weaving.TransactionalMethod
import dev.txweave.weaving.Weaving
import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.flow.flowOf
import kotlinx.coroutines.flow.toList
import kotlinx.coroutines.runBlocking
import org.assertj.core.api.Assertions.assertThat
import org.junit.jupiter.api.Test
import org.junit.jupiter.api.assertThrows

internal interface Work {
    val ran: Boolean

    suspend fun work()

    fun values(): Flow<Boolean>
}

internal class RefusalsTest {
    class Service : Work {
        override var ran = false

        @Transactional
        override suspend fun work() {
            ran = true
        }

        @Transactional
        override fun values(): Flow<Boolean> = flowOf(Transactions.isActive())
    }

    private fun onBlockingManager(body: suspend () -> Unit) = TestDatabase.h2().use { on ->
        Transactions.register(JdbcTransactionManager.create(on.pool())).use { runBlocking { body() } }
    }

    @Test
    fun `a blocking manager refuses a suspend function before its body, and verify says so`() = onBlockingManager {
        val service = Service()
        val words = "Service.work is a suspend function, which cannot run on a blocking manager"

        assertThat(assertThrows<IllegalTransactionStateException> { service.work() }).hasMessageContaining(words)
        assertThat(service.ran).isFalse()
        assertThat(assertThrows<NotWovenException> { Weaving.verify(Service::class.java) }).hasMessageContaining(words)
    }

    /** That is how classes that 0.1.0 wove reach a suspend function which only inherits its annotation. */
    @Test
    fun `the boundary of a suspend function opens no scope on a thread`() = onBlockingManager {
        val work = Service::class.java.methods.single { it.name == "work" }
        val boundary = TransactionalMethod.byAnnotation(work).get().boundary()

        assertThat(assertThrows<IllegalTransactionStateException> { boundary.enter() })
            .hasMessageContaining("is a suspend function")
    }

    @Test
    fun `on a blocking manager a function that returns a flow has its transaction for the call`() = onBlockingManager {
        assertThat(Service().values().toList()).containsExactly(true)
    }

    /** Loads the service anew, where tx-kotlin cannot be seen. */
    private class WithoutTheModule : ClassLoader(RefusalsTest::class.java.classLoader) {
        override fun loadClass(name: String, resolve: Boolean): Class<*> = when {
            name.startsWith("dev.txweave.kotlin.internal.") -> throw ClassNotFoundException(name)
            !name.startsWith(RefusalsTest::class.java.name) -> super.loadClass(name, resolve)
            else -> findLoadedClass(name) ?: define(name)
        }

        private fun define(name: String): Class<*> {
            val bytes = checkNotNull(getResource(name.replace('.', '/') + ".class")).readBytes()
            return defineClass(name, bytes, 0, bytes.size)
        }
    }

    @Test
    fun `without this module both kinds are refused, by the call and by verify`() = Database.h2().use { on ->
        on.test {
            val type = WithoutTheModule().loadClass(Service::class.java.name)
            val service = type.getConstructor().newInstance() as Work
            val ofWork = "A suspend function needs dev.txweave:tx-kotlin"
            val ofValues = "Service.values cannot run on a reactive manager"

            assertThat(assertThrows<IllegalTransactionStateException> { service.work() }).hasMessageContaining(ofWork)
            assertThat(service.ran).isFalse()
            assertThat(assertThrows<IllegalTransactionStateException> { service.values() })
                .hasMessageContainingAll(ofValues, "tx-kotlin")
            assertThat(
                assertThrows<NotWovenException> {
                    Weaving.verify(type)
                },
            ).hasMessageContainingAll(ofWork, ofValues)
        }
    }

    @Test
    fun `verify passes both kinds on a reactive manager`() = Database.h2().use { on ->
        on.test {
            assertThat(Weaving.verify(Service::class.java, SuspendTest::class.java).map { it.method().name })
                .contains("work", "values", "insertTwo", "descend")
        }
    }

    @Test
    fun `with no manager the body does not run`(): Unit = runBlocking {
        val service = Service()

        assertThat(assertThrows<IllegalTransactionStateException> { service.work() })
            .hasMessageContaining("no default transaction manager")
        assertThat(service.ran).isFalse()
    }
}
