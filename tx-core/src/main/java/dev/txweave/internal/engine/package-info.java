/**
 * The blocking engine: each thread's stack of scopes. Start at {@code ScopeOpening} and {@code ScopeEnding}. What it
 * decides, it takes from the rules.
 */
@NullMarked
package dev.txweave.internal.engine;

import org.jspecify.annotations.NullMarked;
