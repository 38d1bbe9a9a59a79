/** Transactions that span databases, over JTA. Start at {@link dev.txweave.jta.JtaTransactionManager}. */
@NullMarked
package dev.txweave.jta;

import org.jspecify.annotations.NullMarked;
