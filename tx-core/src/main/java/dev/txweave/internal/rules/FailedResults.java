package dev.txweave.internal.rules;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Finds the failure that a returned value carries. It never waits for one. */
public final class FailedResults {
    private static final String VAVR_TRY = "io.vavr.control.Try";
    private static final String VAVR_FAILURE = VAVR_TRY + "$Failure";

    /** A function that is declared to return one returns its content: the value, or a {@code Failure}. */
    private static final String KOTLIN_RESULT = "kotlin.Result";

    private static final String KOTLIN_FAILURE = KOTLIN_RESULT + "$Failure";

    /** Asked once per class, since a failing {@code instanceof} on an interface is slow and most results are plain. */
    private static final ClassValue<Boolean> CAN_FAIL = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            return Future.class.isAssignableFrom(type)
                    || CompletionStage.class.isAssignableFrom(type)
                    || type.getName().equals(VAVR_FAILURE)
                    || type.getName().equals(KOTLIN_RESULT)
                    || type.getName().equals(KOTLIN_FAILURE);
        }
    };

    /** A type of result that the user registered. */
    public record Reader<R>(Class<R> type, Function<? super R, ? extends @Nullable Throwable> failureOf) {
        public Reader {
            Objects.requireNonNull(failureOf, "failureOf");
            if (type.isPrimitive()) {
                throw new IllegalArgumentException(
                        "resultType was given " + type + ", which cannot carry a failure. Give a class.");
            }
        }

        @Nullable
        Throwable read(Object result) {
            return failureOf.apply(type.cast(result));
        }
    }

    private final Reader<?>[] readers;

    public FailedResults(List<Reader<?>> readers) {
        this.readers = readers.toArray(new Reader<?>[0]);
    }

    /**
     * Returns null for a success.
     *
     * @throws InterruptedException if a future looked at the interrupt flag before its result: ask again
     */
    public @Nullable Throwable failureIn(Object result) throws ReflectiveOperationException, InterruptedException {
        Reader<?> reader = readerOf(result);
        if (reader != null) {
            return reader.read(result);
        }
        return CAN_FAIL.get(result.getClass()) ? failureInKnownType(result) : null;
    }

    /** Whether a function of the user's reads this result. */
    public boolean hasReaderFor(Object result) {
        return readerOf(result) != null;
    }

    private @Nullable Reader<?> readerOf(Object result) {
        for (Reader<?> reader : readers) {
            if (reader.type().isInstance(result)) {
                return reader;
            }
        }
        return null;
    }

    private static @Nullable Throwable failureInKnownType(Object result)
            throws ReflectiveOperationException, InterruptedException {
        if (result instanceof CompletionStage<?> stage) {
            return failureInStage(stage);
        }
        if (result instanceof Future<?> future) {
            return failureInFuture(future);
        }
        // By reflection, because Kotlin and Vavr are optional and may be in the application's class loader alone.
        Class<?> type = result.getClass();
        if (type.getName().equals(KOTLIN_FAILURE)) {
            return (Throwable) type.getField("exception").get(result);
        }
        if (type.getName().equals(KOTLIN_RESULT)) {
            Object content = type.getMethod("unbox-impl").invoke(result);
            return (Throwable)
                    type.getMethod("exceptionOrNull-impl", Object.class).invoke(null, content);
        }
        Class<?> tryType = Class.forName(VAVR_TRY, false, type.getClassLoader());
        return (Throwable) tryType.getMethod("getCause").invoke(result);
    }

    /** A minimal stage refuses {@code isDone}, so it is converted first. */
    private static @Nullable Throwable failureInStage(CompletionStage<?> stage) throws InterruptedException {
        Future<?> future;
        try {
            future = stage.toCompletableFuture();
        } catch (UnsupportedOperationException notConvertible) {
            if (stage instanceof Future<?> itself) {
                return failureInFuture(itself);
            }
            // A stage that has completed runs a dependent action at once.
            CompletableFuture<Object> copy = new CompletableFuture<>();
            var unused = stage.exceptionally(failure -> {
                copy.completeExceptionally(failure);
                return null;
            });
            future = copy;
        }
        return failureInFuture(future);
    }

    private static @Nullable Throwable failureInFuture(Future<?> future) throws InterruptedException {
        if (!future.isDone()) {
            return null;
        }
        try {
            future.get();
            return null;
        } catch (ExecutionException failed) {
            return Objects.requireNonNullElse(failed.getCause(), failed);
        } catch (CancellationException cancelled) {
            return cancelled;
        }
    }
}
