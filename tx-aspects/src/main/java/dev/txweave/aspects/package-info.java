/**
 * The aspects. {@code TransactionAspect} weaves the annotations, and is the name to give in {@code declare precedence}.
 * {@code NameRulesAspect} is extended for rules by method name. The rest is there for the weaver and for woven code.
 */
@NullMarked
package dev.txweave.aspects;

import org.jspecify.annotations.NullMarked;
