package dev.txweave.jpa.internal;

import dev.txweave.jpa.internal.Proxies.Call;
import jakarta.persistence.LockModeType;
import java.util.Set;
import org.hibernate.LockMode;
import org.jspecify.annotations.Nullable;

/** Sorts the methods of sessions by name, which holds for every overload and every version. */
public final class Operations {
    private static final Set<String> WRITES = Set.of(
            "persist",
            "merge",
            "remove",
            "replicate",
            "save",
            "saveOrUpdate",
            "insert",
            "insertMultiple",
            "update",
            "updateMultiple",
            "upsert",
            "upsertMultiple",
            "delete",
            "deleteMultiple");

    private static final Set<String> READS = Set.of(
            "find", "findMultiple", "load", "fetch", "contains", "clear", "detach", "evict", "createEntityGraph");

    private static final Set<String> LENDING_THE_CONNECTION =
            Set.of("doWork", "doReturningWork", "runWithConnection", "callWithConnection");

    private static final Set<String> ENDING =
            Set.of("close", "getTransaction", "beginTransaction", "inTransaction", "fromTransaction");

    private Operations() {}

    public static boolean writes(Call call) {
        return WRITES.contains(call.name());
    }

    /** What means the same on a session that is closed straight after. Anything else would be silently lost. */
    public static boolean onlyReads(Call call) {
        String name = call.name();
        return READS.contains(name) || name.startsWith("get") || name.startsWith("is");
    }

    /** {@code byId}, {@code byNaturalId} and their like, which return an object that reads later. */
    public static boolean makesLoader(Call call) {
        return call.name().startsWith("by");
    }

    public static boolean lendsConnection(Call call) {
        return LENDING_THE_CONNECTION.contains(call.name());
    }

    public static boolean beginsOrEnds(Call call) {
        return ENDING.contains(call.name());
    }

    public static boolean locks(Call call) {
        return isLock(call.arguments);
    }

    public static boolean isLock(@Nullable Object argument) {
        if (argument instanceof Object[] options) {
            for (Object option : options) {
                if (isLock(option)) {
                    return true;
                }
            }
        }
        return (argument instanceof LockMode mode && mode.greaterThan(LockMode.READ))
                || (argument instanceof LockModeType type && type != LockModeType.NONE);
    }
}
