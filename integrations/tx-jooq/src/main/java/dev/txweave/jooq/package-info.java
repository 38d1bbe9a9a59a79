/** Runs jOOQ's transaction blocks as scopes of a transaction manager. */
@NullMarked
package dev.txweave.jooq;

import org.jspecify.annotations.NullMarked;
