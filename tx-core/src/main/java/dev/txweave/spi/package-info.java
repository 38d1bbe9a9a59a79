/**
 * What a back end implements to put the propagation engine on top of a resource.
 *
 * <p>A back end begins and ends physical transactions. The engine decides when, words the errors and runs the
 * callbacks. Start at {@link dev.txweave.spi.TransactionBackend}.
 */
@NullMarked
package dev.txweave.spi;

import org.jspecify.annotations.NullMarked;
