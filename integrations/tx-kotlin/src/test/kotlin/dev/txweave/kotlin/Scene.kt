package dev.txweave.kotlin

import dev.txweave.TransactionListener
import dev.txweave.TransactionOutcome
import dev.txweave.TransactionReport
import dev.txweave.Transactions
import dev.txweave.r2dbc.R2dbcTransactionManager
import dev.txweave.r2dbc.ReactiveTransactionStatus
import dev.txweave.r2dbc.ReactiveTransactions
import io.r2dbc.spi.Connection
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.reactive.asFlow
import kotlinx.coroutines.reactor.awaitSingle
import kotlinx.coroutines.runBlocking
import kotlinx.coroutines.withTimeout
import org.assertj.core.api.Assertions.assertThat
import reactor.core.publisher.Flux
import reactor.core.publisher.Hooks
import reactor.core.publisher.Mono
import java.util.concurrent.CopyOnWriteArrayList
import java.util.concurrent.atomic.AtomicInteger

/** A registered manager on a database, and what it has done. */
internal class Scene(private val database: Database, scope: CoroutineScope) : CoroutineScope by scope {
    val begun = AtomicInteger()
    val outcomes = CopyOnWriteArrayList<TransactionOutcome>()
    val manager: R2dbcTransactionManager = R2dbcTransactionManager.builder(database.pool)
        .listener(
            object : TransactionListener {
                override fun onBegin(report: TransactionReport) {
                    begun.incrementAndGet()
                }

                override fun onEnd(report: TransactionReport, outcome: TransactionOutcome) {
                    outcomes += outcome
                }
            },
        )
        .build()

    fun insertion(name: String): Mono<String> = Flux.usingWhen(
        manager.connectionFactory().create(),
        { connection ->
            val statement = connection.createStatement("insert into item values (${database.marker})").bind(0, name)
            Flux.from(statement.execute()).flatMap { it.rowsUpdated }
        },
        Connection::close,
    ).then(Mono.just(name))

    suspend fun insert(name: String): String = insertion(name).awaitSingle()

    /** The rows as the caller's scope sees them. */
    fun select(): Flow<String> = Flux.usingWhen(
        manager.connectionFactory().create(),
        { connection ->
            Flux.from(connection.createStatement("select name from item order by name").execute())
                .concatMap { result -> result.map { row -> "${row.get(0)}" } }
        },
        Connection::close,
    ).asFlow()

    fun rows(): List<String> = database.rows()

    suspend fun awaitRest() {
        while (begun.get() > outcomes.size || database.pool.metrics.get().acquiredSize() > 0) delay(2)
    }
}

/** Afterwards each transaction must have ended, no connection may be out, and no error may have been dropped. */
internal fun Database.test(body: suspend Scene.() -> Unit): Unit = runBlocking {
    clear()
    val dropped = CopyOnWriteArrayList<Throwable>()
    Hooks.onErrorDropped { dropped += it }
    try {
        withTimeout(60_000) {
            val scene = Scene(this@test, this)
            Transactions.register(scene.manager).use { scene.body() }
            scene.awaitRest()
        }
    } finally {
        Hooks.resetOnErrorDropped()
    }
    assertThat(dropped).isEmpty()
}

internal suspend fun status(): ReactiveTransactionStatus = ReactiveTransactions.current().awaitSingle()

internal class Boom : RuntimeException("boom")
