package dev.txweave;

import java.sql.SQLException;

/** Which exceptions roll back an annotated method when none of its own rollback rules matches. The rest commit. */
public enum RollbackPolicy {
    /** {@link RuntimeException}, {@link Error} and {@link SQLException}. This is the default. */
    UNCHECKED_AND_SQL,
    /** {@link RuntimeException} and {@link Error} only. */
    UNCHECKED_ONLY,
    /** Every exception. */
    ALL_EXCEPTIONS
}
