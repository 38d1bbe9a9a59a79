package dev.txweave;

import java.sql.Connection;
import java.util.OptionalInt;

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
    SERIALIZABLE;

    OptionalInt jdbcLevel() {
        if (this == DEFAULT) {
            return OptionalInt.empty();
        }
        return OptionalInt.of(
                switch (this) {
                    case READ_UNCOMMITTED -> Connection.TRANSACTION_READ_UNCOMMITTED;
                    case READ_COMMITTED -> Connection.TRANSACTION_READ_COMMITTED;
                    case REPEATABLE_READ -> Connection.TRANSACTION_REPEATABLE_READ;
                    default -> Connection.TRANSACTION_SERIALIZABLE;
                });
    }
}
