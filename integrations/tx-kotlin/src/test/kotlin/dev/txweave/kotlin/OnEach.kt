package dev.txweave.kotlin

import org.junit.jupiter.api.extension.ExtensionContext
import org.junit.jupiter.params.ParameterizedTest
import org.junit.jupiter.params.provider.Arguments
import org.junit.jupiter.params.provider.ArgumentsProvider
import org.junit.jupiter.params.provider.ArgumentsSource
import org.junit.jupiter.params.support.ParameterDeclarations
import java.util.stream.Stream

/** A test on H2, and on each server whose URL is set. H2 answers without suspending, and the servers never do. */
@ParameterizedTest(autoCloseArguments = false)
@ArgumentsSource(EachDatabase::class)
internal annotation class OnEach

/** Each database lasts for the whole run. */
internal class EachDatabase : ArgumentsProvider {
    private val urls = mapOf(
        "h2" to "jdbc:h2:mem:",
        "postgresql" to System.getenv("TXWEAVE_POSTGRES_URL").orEmpty(),
        "mariadb" to System.getenv("TXWEAVE_MARIADB_URL").orEmpty(),
    ).filterValues { it.isNotBlank() }

    override fun provideArguments(parameters: ParameterDeclarations, context: ExtensionContext): Stream<Arguments> {
        val store = context.root.getStore(ExtensionContext.Namespace.GLOBAL)
        return urls.entries.stream().map { (product, url) ->
            Arguments.of(store.computeIfAbsent(product) { Database(product, url) })
        }
    }
}
