/** txweave beside its peers, with default settings and every guard on. {@link dev.txweave.benchmarks.Measure} runs it all. */
@NullMarked
package dev.txweave.benchmarks;

import org.jspecify.annotations.NullMarked;
