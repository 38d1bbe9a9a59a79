/** Gives each proxied or woven call its one scope, on the manager of the right context. */
@NullMarked
package dev.txweave.spring.internal.calls;

import org.jspecify.annotations.NullMarked;
