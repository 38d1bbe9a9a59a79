/** Reactive transactions over R2DBC. Start at {@link dev.txweave.r2dbc.R2dbcTransactionManager}. */
@NullMarked
package dev.txweave.r2dbc;

import org.jspecify.annotations.NullMarked;
