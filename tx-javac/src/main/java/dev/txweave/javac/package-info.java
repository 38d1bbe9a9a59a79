/** Weaves from inside javac. The two public classes are for javac's service loader, and are no API. */
@NullMarked
package dev.txweave.javac;

import org.jspecify.annotations.NullMarked;
