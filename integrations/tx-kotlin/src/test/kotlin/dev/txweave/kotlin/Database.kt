package dev.txweave.kotlin

import io.r2dbc.pool.ConnectionPool
import io.r2dbc.pool.ConnectionPoolConfiguration
import io.r2dbc.spi.Connection
import io.r2dbc.spi.ConnectionFactories
import io.r2dbc.spi.ConnectionFactory
import io.r2dbc.spi.ConnectionFactoryOptions
import io.r2dbc.spi.Option
import reactor.core.publisher.Flux
import reactor.core.publisher.Mono
import java.net.URI
import java.sql.DriverManager
import java.time.Duration
import java.util.UUID
import java.util.concurrent.CopyOnWriteArrayList

/** A pool over a schema with the table `item(name)`, and a JDBC connection that looks from outside. */
internal class Database(private val product: String, url: String) : AutoCloseable {
    private val schema = "kotlin_" + UUID.randomUUID().toString().replace("-", "")
    private val observer = DriverManager.getConnection(if (product == "h2") url + schema else url)
    private val opened = CopyOnWriteArrayList<Connection>()
    val pool = ConnectionPool(
        ConnectionPoolConfiguration.builder(recorded(connections(url)))
            .initialSize(0)
            .maxSize(4)
            .backgroundEvictionInterval(Duration.ZERO)
            .build(),
    )

    init {
        if (product != "h2") {
            execute("create schema $schema")
            execute(if (product == "mariadb") "use $schema" else "set search_path = $schema")
        }
        execute("create table item(name varchar(100) primary key)")
    }

    private fun recorded(driver: ConnectionFactory): ConnectionFactory = object : ConnectionFactory by driver {
        override fun create(): Mono<Connection> = Mono.from<Connection>(driver.create()).doOnNext { opened += it }
    }

    private fun connections(url: String): ConnectionFactory {
        if (product == "h2") return ConnectionFactories.get("r2dbc:h2:mem:///$schema")
        val server = URI(url.removePrefix("jdbc:"))
        val options = ConnectionFactoryOptions.builder()
            .option(ConnectionFactoryOptions.DRIVER, product)
            .option(ConnectionFactoryOptions.HOST, server.host)
            .option(ConnectionFactoryOptions.DATABASE, if (product == "mariadb") schema else server.path.drop(1))
            .option(Option.valueOf("schema"), schema)
        if (server.port > 0) options.option(ConnectionFactoryOptions.PORT, server.port)
        server.query.split('&').map { it.split('=', limit = 2) }.filter { it[0] in setOf("user", "password") }
            .forEach { (name, value) -> options.option(Option.valueOf(name), value) }
        return ConnectionFactories.get(options.build())
    }

    val marker: String = if (product == "mariadb") "?" else "$1"

    private fun execute(sql: String) = observer.createStatement().use { it.execute(sql) }

    fun clear() {
        execute("delete from item")
    }

    fun rows(): List<String> = observer.createStatement().use { statement ->
        val rows = statement.executeQuery("select name from item")
        generateSequence { if (rows.next()) rows.getString(1) else null }.sorted().toList()
    }

    override fun close() {
        // Disposed of just after a release, reactor-pool may destroy that connection twice, and drop an error.
        Flux.fromIterable(opened).flatMap { it.close() }.blockLast()
        observer.use {
            when (product) {
                "h2" -> execute("shutdown")
                "mariadb" -> execute("drop schema $schema")
                else -> execute("drop schema $schema cascade")
            }
        }
    }

    override fun toString(): String = product

    companion object {
        fun h2(): Database = Database("h2", "jdbc:h2:mem:")
    }
}
