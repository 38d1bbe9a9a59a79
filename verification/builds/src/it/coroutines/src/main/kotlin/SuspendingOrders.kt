package com.example.shop

import dev.txweave.Propagation
import dev.txweave.Transactional
import dev.txweave.Transactions
import dev.txweave.r2dbc.R2dbcTransactionManager
import dev.txweave.weaving.Weaving
import io.r2dbc.spi.Connection
import io.r2dbc.spi.ConnectionFactories
import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.flow.collect
import kotlinx.coroutines.flow.flow
import kotlinx.coroutines.reactor.awaitSingleOrNull
import kotlinx.coroutines.runBlocking
import reactor.core.publisher.Flux

private val manager = R2dbcTransactionManager.create(ConnectionFactories.get("r2dbc:h2:file:///./target/journal"))

class SuspendingOrders {
    @Transactional("reactive")
    suspend fun place(order: String): Result<Unit> {
        audit(order).collect()
        delay(1)
        write("order $order")
        return if (order == "refused") Result.failure(IllegalStateException(order)) else Result.success(Unit)
    }
}

@Transactional("reactive", propagation = Propagation.REQUIRES_NEW)
private fun audit(order: String): Flow<Unit> = flow { emit(write("audit $order")) }

private suspend fun write(entry: String) {
    val sql = "insert into journal (entry) values ($1)"
    Flux.usingWhen(
        manager.connectionFactory().create(),
        { connection ->
            Flux.from(connection.createStatement(sql).bind(0, entry).execute()).flatMap { it.rowsUpdated }
        },
        Connection::close,
    ).then().awaitSingleOrNull()
}

fun main(): Unit = runBlocking {
    // It makes the table, and registers the default manager, which is a blocking one.
    Class.forName(Journal::class.java.name)
    Transactions.register("reactive", manager)
    Weaving.verify("com.example.shop")
    check(SuspendingOrders().place("accepted").isSuccess)
    check(SuspendingOrders().place("refused").isFailure)
}
