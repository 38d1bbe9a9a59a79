/**
 * The decisions, and their messages. Each is a function of API values alone: nothing here knows a scope, a thread or a
 * back end, or writes to the log.
 */
@NullMarked
package dev.txweave.internal.rules;

import org.jspecify.annotations.NullMarked;
