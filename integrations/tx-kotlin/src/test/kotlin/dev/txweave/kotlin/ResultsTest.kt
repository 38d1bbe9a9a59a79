package dev.txweave.kotlin

import dev.txweave.Transactional
import dev.txweave.Transactions
import dev.txweave.fixture.TestDatabase
import dev.txweave.jdbc.JdbcTransactionManager
import kotlinx.coroutines.delay
import kotlinx.coroutines.reactor.mono
import kotlinx.coroutines.yield
import org.assertj.core.api.Assertions.assertThat
import org.junit.jupiter.api.Test
import javax.sql.DataSource

@JvmInline
internal value class Name(val text: String)

@JvmInline
internal value class Cents(val count: Long)

@JvmInline
private value class Maybe(val text: String?)

@Transactional
private suspend fun topLevel(first: suspend () -> Unit): Result<String>? = first().let { null }

internal class ResultsTest {
    private val boom = Boom()

    interface Source<T> {
        suspend fun get(first: suspend () -> Unit): T
    }

    @Transactional
    private class Values : Source<Result<Result<Int>>> {
        suspend fun name(first: suspend () -> Unit): Name = first().let { Name("n") }

        suspend fun tail(first: suspend () -> Unit): Name = name(first)

        suspend fun nameOrNull(value: Name?, first: suspend () -> Unit): Name? = first().let { value }

        suspend fun unitOrNull(value: Unit?, first: suspend () -> Unit): Unit? = first().let { value }

        suspend fun cents(first: suspend () -> Unit): Cents = first().let { Cents(7) }

        suspend fun maybe(first: suspend () -> Unit): Maybe = first().let { Maybe(null) }

        suspend fun maybeOrNull(value: Maybe?, first: suspend () -> Unit): Maybe? = first().let { value }

        suspend fun <T> result(value: Result<T>, first: suspend () -> Unit): Result<T> = first().let { value }

        suspend fun resultOrNull(value: Result<Int>?, first: suspend () -> Unit): Result<Int>? = first().let { value }

        override suspend fun get(first: suspend () -> Unit): Result<Result<Int>> =
            first().let { Result.success(Result.success(1)) }
    }

    @Test
    fun `unusual types come back right, whether the body, the commit or neither suspends`() = Database.h2().use { on ->
        on.test {
            val values = Values()
            val slowCommit: suspend () -> Unit = { status().afterCommit { mono { delay(1) } } }
            for (first in listOf({}, { yield() }, slowCommit)) {
                assertThat(values.name(first).text).isEqualTo("n")
                assertThat(values.tail(first).text).isEqualTo("n")
                assertThat(values.nameOrNull(Name("n"), first)?.text).isEqualTo("n")
                assertThat(values.nameOrNull(null, first) == null).isTrue()
                assertThat(values.unitOrNull(null, first)).isNull()
                assertThat(values.unitOrNull(Unit, first)).isEqualTo(Unit)
                assertThat(values.cents(first).count).isEqualTo(7)
                assertThat(values.maybe(first).text).isNull()
                assertThat(values.maybeOrNull(null, first) == null).isTrue()
                assertThat(values.maybeOrNull(Maybe(null), first).toString()).isEqualTo("Maybe(text=null)")
                assertThat(values.result(Result.success(1), first).toString()).isEqualTo("Success(1)")
                assertThat(values.result(Result.success(null), first).toString()).isEqualTo("Success(null)")
                assertThat(values.result(Result.success(Result.success(1)), first).toString())
                    .isEqualTo("Success(Success(1))")
                assertThat(values.resultOrNull(null, first) == null).isTrue()
                assertThat(values.resultOrNull(Result.success(1), first).toString()).isEqualTo("Success(1)")
                assertThat(topLevel(first) == null).isTrue()
                assertThat(values.get(first).toString()).isEqualTo("Success(Success(1))")
                assertThat((values as Source<*>).get(first).toString()).isEqualTo("Success(Success(1))")
            }
        }
    }

    @Transactional(noRollbackFor = [IllegalArgumentException::class])
    private suspend fun Scene.save(name: String, failure: Throwable?): Result<String> {
        insert(name)
        return if (failure == null) Result.success(name) else Result.failure(failure)
    }

    @Transactional
    private suspend fun Scene.saveAndIgnore(name: String) {
        failAfter(name)
    }

    private suspend fun Scene.failAfter(name: String): Result<String> = insert(name).let { Result.failure(boom) }

    @OnEach
    fun `a failure that a suspend function returns goes through the rules`(on: Database) = on.test {
        assertThat(save("success", null).getOrNull()).isEqualTo("success")
        assertThat(save("lost", boom).exceptionOrNull()).isSameAs(boom)
        assertThat(save("ruled", IllegalArgumentException()).isFailure).isTrue()
        assertThat(required { failAfter("generic") }.exceptionOrNull()).isSameAs(boom)
        assertThat(manager.transactional { failAfter("block") }.exceptionOrNull()).isSameAs(boom)
        saveAndIgnore("ignored")

        assertThat(rows()).containsExactly("ignored", "ruled", "success")
    }

    @Transactional(noRollbackFor = [IllegalArgumentException::class])
    private fun DataSource.bare(name: String, failure: Throwable?): Result<String> {
        TestDatabase.insert(this, name)
        return if (failure == null) Result.success(name) else Result.failure(failure)
    }

    @Transactional
    private fun <T> DataSource.boxed(name: String, value: T): T = value.also { TestDatabase.insert(this, name) }

    @Test
    fun `a failure that a plain function returns goes through the rules`() = TestDatabase.available().forEach { on ->
        on.use {
            val manager = JdbcTransactionManager.create(on.pool())
            Transactions.register(manager).use {
                val source = manager.dataSource()
                assertThat(source.bare("success", null).getOrNull()).isEqualTo("success")
                assertThat(source.bare("lost", boom).exceptionOrNull()).isSameAs(boom)
                assertThat(source.bare("ruled", IllegalArgumentException()).isFailure).isTrue()
                assertThat(source.boxed("lost in a box", Result.failure<Int>(boom)).exceptionOrNull()).isSameAs(boom)
                assertThat(source.boxed("boxed", Result.success(null)).isSuccess).isTrue()
            }
            assertThat(on.committed()).containsExactly("boxed", "ruled", "success")
        }
    }
}
