/** What the core asks of the modules that it cannot link to: the Spring Boot starter, and the reactive engine. */
@NullMarked
package dev.txweave.internal.hosting;

import org.jspecify.annotations.NullMarked;
