/** Puts the starter into an application context, and checks the application when it starts. */
@NullMarked
package dev.txweave.spring.internal.boot;

import org.jspecify.annotations.NullMarked;
