/** A transaction's dealings with its driver, and one class for each database's quirks. Not API. */
@NullMarked
package dev.txweave.jdbc.internal;

import org.jspecify.annotations.NullMarked;
