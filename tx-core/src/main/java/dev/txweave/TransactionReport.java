package dev.txweave;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One physical transaction, as a {@link TransactionListener} sees it. */
public final class TransactionReport {
    private final TransactionDefinition definition;
    private final int attempt;
    private final long startNanos = System.nanoTime();
    private @Nullable Duration duration;
    private @Nullable Throwable failure;

    TransactionReport(TransactionDefinition definition, int attempt) {
        this.definition = definition;
        this.attempt = attempt;
    }

    /** {@return the name of the method or definition that began it} */
    public String name() {
        return definition.name();
    }

    /** {@return the labels of the method or definition that began it} */
    public List<String> labels() {
        return definition.labels();
    }

    /** {@return whether it is read-only} */
    public boolean isReadOnly() {
        return definition.isReadOnly();
    }

    /** {@return 1 for the first attempt, 2 for the first retry, and so on} */
    public int attempt() {
        return attempt;
    }

    /** {@return how long it took, or has taken so far} */
    public Duration duration() {
        return duration != null ? duration : Duration.ofNanos(System.nanoTime() - startNanos);
    }

    /** {@return the exception that kept it from committing, once it has ended} */
    public Optional<Throwable> failure() {
        return Optional.ofNullable(failure);
    }

    void end(@Nullable Throwable failure) {
        this.duration = duration();
        this.failure = failure;
    }
}
