/** Shows each transaction to Spring's libraries as their own manager would: its resources, state and callbacks. */
@NullMarked
package dev.txweave.spring.internal.backend;

import org.jspecify.annotations.NullMarked;
