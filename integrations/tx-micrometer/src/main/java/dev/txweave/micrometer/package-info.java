/** A Micrometer Observation for each transaction: timers and trace spans. */
@NullMarked
package dev.txweave.micrometer;

import org.jspecify.annotations.NullMarked;
