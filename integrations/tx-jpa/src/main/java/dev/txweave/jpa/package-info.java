/** Transactions over JPA, with Hibernate. Start at {@link dev.txweave.jpa.JpaTransactionManager}. */
@NullMarked
package dev.txweave.jpa;

import org.jspecify.annotations.NullMarked;
