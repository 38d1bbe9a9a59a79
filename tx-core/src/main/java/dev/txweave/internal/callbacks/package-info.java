/**
 * What code hangs on a transaction: callbacks and their phases, resources, and events. An engine says when each phase
 * comes. Nothing here knows a scope or a thread.
 */
@NullMarked
package dev.txweave.internal.callbacks;

import org.jspecify.annotations.NullMarked;
