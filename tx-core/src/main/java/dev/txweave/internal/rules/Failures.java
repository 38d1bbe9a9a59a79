package dev.txweave.internal.rules;

import dev.txweave.CannotCreateTransactionException;
import dev.txweave.CommitOutcomeUnknownException;
import dev.txweave.TransactionException;
import org.jspecify.annotations.Nullable;

/** Which of several exceptions the caller gets. The others are suppressed in it, so none is lost. */
public final class Failures {

    private Failures() {}

    public static @Nullable Throwable first(@Nullable Throwable earlier, @Nullable Throwable later) {
        if (earlier == null) {
            return later;
        }
        suppress(earlier, later);
        return earlier;
    }

    /** An unknown outcome goes before an earlier failure, which would leave the caller believing in a rollback. */
    public static @Nullable Throwable afterRollback(@Nullable Throwable earlier, @Nullable Throwable rollbackFailure) {
        return rollbackFailure instanceof CommitOutcomeUnknownException
                ? first(rollbackFailure, earlier)
                : first(earlier, rollbackFailure);
    }

    /**
     * The body's exception stays the primary one, unless it would leave the caller believing in a clean end.
     *
     * @param problem what kept the scope from ending as it asked
     * @param thrown what the body threw, if anything
     * @return the problem if the caller is to get that, or null if the caller is to get what the body threw
     */
    public static @Nullable Throwable inPlaceOfThrown(
            Throwable problem, @Nullable Throwable thrown, boolean rollbackWanted) {
        if (thrown != null && rollbackWanted && !(problem instanceof CommitOutcomeUnknownException)) {
            suppress(thrown, problem);
            return null;
        }
        return first(problem, thrown);
    }

    @SuppressWarnings("ReferenceEquality")
    public static void suppress(Throwable primary, @Nullable Throwable secondary) {
        if (secondary != null && secondary != primary && secondary != primary.getCause()) {
            primary.addSuppressed(secondary);
        }
    }

    /** Throws a callback's exception as it is, even a checked one, which Kotlin and reflection can produce. */
    @SuppressWarnings("unchecked")
    public static <X extends Throwable> void rethrow(Throwable failure) throws X {
        throw (X) failure;
    }

    public static TransactionException cannotBegin(String scopeName, Exception failure) {
        if (failure instanceof TransactionException worded) {
            return worded;
        }
        return new CannotCreateTransactionException(
                scopeName + " could not begin, so its work was not done. Deal with the cause and call it again: "
                        + failure,
                failure);
    }
}
