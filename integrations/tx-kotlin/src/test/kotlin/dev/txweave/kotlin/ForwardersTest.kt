package dev.txweave.kotlin

import dev.txweave.Propagation.REQUIRES_NEW
import dev.txweave.TransactionListener
import dev.txweave.TransactionReport
import dev.txweave.Transactional
import dev.txweave.Transactions
import dev.txweave.fixture.TestDatabase
import dev.txweave.jdbc.JdbcTransactionManager
import org.assertj.core.api.Assertions.assertThat
import org.junit.jupiter.api.Test

/** kotlinc copies a function's annotations to the methods that it makes for Java's callers. */
internal class ForwardersTest {
    class Annotated {
        @Transactional(propagation = REQUIRES_NEW)
        @JvmOverloads
        fun overloaded(first: Int = 1, second: String = ""): Boolean = active()

        /** Written by hand, so it is a scope of its own around the other's. */
        @Transactional(propagation = REQUIRES_NEW)
        @JvmOverloads
        fun overloaded(first: Long, second: Long = 0): Boolean = overloaded()

        /** So is this one, which has no twin for defaults. */
        @Transactional(propagation = REQUIRES_NEW)
        fun overloaded(first: Long, second: String): Boolean = overloaded(second = "$first$second")

        @Transactional(propagation = REQUIRES_NEW)
        fun overloaded(first: Int, second: Int, third: Int): Boolean = first + second + third > 0 && active()

        companion object {
            @Transactional(propagation = REQUIRES_NEW)
            @JvmStatic
            @JvmOverloads
            fun static(first: Int = 1): Boolean = active()
        }
    }

    @Transactional(propagation = REQUIRES_NEW)
    class ByItsType {
        @JvmOverloads
        fun overloaded(first: Int = 1): Boolean = active()
    }

    object Single {
        @Transactional(propagation = REQUIRES_NEW)
        @JvmStatic
        @JvmOverloads
        fun static(first: Int = 1): Boolean = active()
    }

    @Test
    fun `one call is one transaction, through whichever method it comes`(): Unit = TestDatabase.h2().use { on ->
        var begun = 0
        val listener = object : TransactionListener {
            override fun onBegin(report: TransactionReport) {
                begun++
            }
        }
        Transactions.register(JdbcTransactionManager.builder(on.pool()).listener(listener).build()).use {
            val counts = listOf(Annotated(), Annotated.Companion, ByItsType(), Single).flatMap { target ->
                target.javaClass.declaredMethods.filter { it.name in setOf("overloaded", "static") }.map { method ->
                    begun = 0
                    val arguments = method.parameterTypes.map { if (it == String::class.java) "" else 1 }
                    assertThat(method.invoke(target, *arguments.toTypedArray<Any>())).isEqualTo(true)
                    val byHand = method.parameterTypes.firstOrNull() == Long::class.java
                    assertThat(begun).`as`("$method").isEqualTo(if (byHand) 2 else 1)
                }
            }
            assertThat(counts).hasSize(15)

            begun = 0
            Annotated().overloaded(second = "named")
            assertThat(begun).`as`("with a default argument").isOne()
        }
    }
}

private fun active(): Boolean = Transactions.isActive()
