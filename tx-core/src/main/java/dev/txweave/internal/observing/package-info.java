/** The log, the listeners and Flight Recorder. Nothing here knows a scope or a thread, or changes an outcome. */
@NullMarked
package dev.txweave.internal.observing;

import org.jspecify.annotations.NullMarked;
