/**
 * Which methods are transactional, and the proof that they get their transactions: the annotation lookup, rules by
 * method name, verification, and a proxy for objects that cannot be woven.
 */
@NullMarked
package dev.txweave.weaving;

import org.jspecify.annotations.NullMarked;
