/** What the engine and the annotation lookup ask of a framework that txweave runs inside, as it does in Spring Boot. */
@NullMarked
package dev.txweave.internal.hosting;

import org.jspecify.annotations.NullMarked;
