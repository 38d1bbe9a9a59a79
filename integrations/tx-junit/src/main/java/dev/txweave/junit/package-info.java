/** A JUnit Jupiter extension that runs each test in a transaction and rolls it back. */
@NullMarked
package dev.txweave.junit;

import org.jspecify.annotations.NullMarked;
