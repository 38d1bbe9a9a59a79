/** Reads SQL text for what it would do to a transaction. It knows nothing of JDBC. Not API. */
@NullMarked
package dev.txweave.jdbc.internal.sql;

import org.jspecify.annotations.NullMarked;
