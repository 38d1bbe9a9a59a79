/** Spring's transaction manager interfaces over the engine. It maps, and holds no propagation logic. */
@NullMarked
package dev.txweave.spring.internal.manager;

import org.jspecify.annotations.NullMarked;
