/** A shared MyBatis session whose batches and caches follow the current transaction. */
@NullMarked
package dev.txweave.mybatis;

import org.jspecify.annotations.NullMarked;
