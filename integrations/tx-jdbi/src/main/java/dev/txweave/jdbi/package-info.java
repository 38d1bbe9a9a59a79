/** Makes Jdbi's handles and transaction blocks follow the current transaction. */
@NullMarked
package dev.txweave.jdbi;

import org.jspecify.annotations.NullMarked;
