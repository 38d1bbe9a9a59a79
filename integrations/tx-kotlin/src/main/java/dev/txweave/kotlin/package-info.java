/**
 * Transactions for coroutines. With this module on the class path, {@code @Transactional} works on Kotlin's
 * {@code suspend} functions and on functions that return {@code Flow}, if their manager is an
 * {@code R2dbcTransactionManager}.
 */
package dev.txweave.kotlin;
