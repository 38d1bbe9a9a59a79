/**
 * Transactions by annotation or by hand.
 *
 * <p>Register a {@link dev.txweave.TransactionManager} with {@link dev.txweave.Transactions}, and mark methods
 * {@link dev.txweave.Transactional}. A <em>scope</em> is one transactional call. Several scopes can share one
 * <em>physical transaction</em>, which the scope that began it commits or rolls back.
 */
@NullMarked
package dev.txweave;

import org.jspecify.annotations.NullMarked;
