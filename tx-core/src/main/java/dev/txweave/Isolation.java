package dev.txweave;

import java.sql.Connection;

/** The isolation level of a physical transaction. What each level prevents is up to the database. */
public enum Isolation {
    /** Whatever the connection already has. */
    DEFAULT,
    /** {@link Connection#TRANSACTION_READ_UNCOMMITTED}. */
    READ_UNCOMMITTED,
    /** {@link Connection#TRANSACTION_READ_COMMITTED}. */
    READ_COMMITTED,
    /** {@link Connection#TRANSACTION_REPEATABLE_READ}. */
    REPEATABLE_READ,
    /** {@link Connection#TRANSACTION_SERIALIZABLE}. */
    SERIALIZABLE
}
