package dev.txweave;

import dev.txweave.internal.observing.Observation;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** One physical transaction, as a {@link TransactionListener} sees it. */
public final class TransactionReport {
    private final Observation observation;
    private final boolean reactive;

    TransactionReport(Observation observation, boolean reactive) {
        this.reactive = reactive;
        this.observation = observation;
    }

    /** {@return the name of the method or definition that began it} */
    public String name() {
        return observation.definition().name();
    }

    /** {@return the labels of the method or definition that began it} */
    public List<String> labels() {
        return observation.definition().labels();
    }

    /** {@return whether it is read-only} */
    public boolean isReadOnly() {
        return observation.definition().isReadOnly();
    }

    /** {@return whether it is a reactive manager's, and so belongs to no thread} */
    public boolean isReactive() {
        return reactive;
    }

    /** {@return 1 for the first attempt, 2 for the first retry, and so on} */
    public int attempt() {
        return observation.attempt();
    }

    /** {@return how long it took, or has taken so far} */
    public Duration duration() {
        return observation.duration();
    }

    /** {@return the exception that kept it from committing, once it has ended} */
    public Optional<Throwable> failure() {
        return Optional.ofNullable(observation.failure());
    }
}
