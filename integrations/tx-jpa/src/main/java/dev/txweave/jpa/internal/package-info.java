/** Hibernate sessions in a guarded JDBC transaction, for this module's manager and for the Spring Boot starter. */
@NullMarked
package dev.txweave.jpa.internal;

import org.jspecify.annotations.NullMarked;
