package dev.txweave.jdbc.internal.sql;

/** What a piece of SQL would do to its transaction, as far as its keywords tell. Weightiest last. */
public enum SqlKind {
    /** A query. It may still hide a write. */
    READ,
    /** DML, or another change at which the database does not commit. */
    WRITE,
    /** A call, a block, or anything else whose effect is not known. */
    OTHER,
    /** DDL on a temporary table, at which the database does not commit. */
    TEMPORARY_DEFINITION,
    /** A statement at which the database commits by itself. Where DDL is transactional, any DDL. */
    DEFINITION,
    /** It begins or commits a transaction, or changes its settings. */
    CONTROL,
    /** It rolls back the whole transaction. */
    ROLLBACK;

    public SqlKind orWeightier(SqlKind other) {
        return compareTo(other) >= 0 ? this : other;
    }

    public boolean endsTransaction() {
        return this == CONTROL || this == ROLLBACK;
    }

    public boolean defines() {
        return this == DEFINITION || this == TEMPORARY_DEFINITION;
    }
}
