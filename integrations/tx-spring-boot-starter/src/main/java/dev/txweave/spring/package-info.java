/** The aspect of the Spring Boot starter. An application needs none of it in its source. */
@NullMarked
package dev.txweave.spring;

import org.jspecify.annotations.NullMarked;
