package dev.txweave;

import org.jspecify.annotations.Nullable;

/** Combines exceptions so that the first stays primary and none is lost. */
final class Failures {

    private Failures() {}

    static @Nullable Throwable first(@Nullable Throwable earlier, @Nullable Throwable later) {
        if (earlier == null) {
            return later;
        }
        suppress(earlier, later);
        return earlier;
    }

    @SuppressWarnings("ReferenceEquality")
    static void suppress(Throwable primary, @Nullable Throwable secondary) {
        if (secondary != null && secondary != primary && secondary != primary.getCause()) {
            primary.addSuppressed(secondary);
        }
    }

    /** Throws a callback's exception as it is, even a checked one, which Kotlin and reflection can produce. */
    @SuppressWarnings("unchecked")
    static <X extends Throwable> void rethrow(Throwable failure) throws X {
        throw (X) failure;
    }

    static TransactionException cannotBegin(String scopeName, Exception failure) {
        if (failure instanceof TransactionException worded) {
            return worded;
        }
        return new CannotCreateTransactionException(
                scopeName + " could not begin, so its work was not done. Deal with the cause and call it again: "
                        + failure,
                failure);
    }
}
