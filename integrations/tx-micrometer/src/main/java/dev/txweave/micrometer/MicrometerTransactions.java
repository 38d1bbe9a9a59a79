package dev.txweave.micrometer;

import dev.txweave.TransactionListener;
import io.micrometer.observation.ObservationRegistry;
import java.util.Objects;

/**
 * Reports transactions to Micrometer.
 *
 * <pre>{@code
 * JdbcTransactionManager.builder(pool).listener(MicrometerTransactions.listener(registry)).build();
 * }</pre>
 */
public final class MicrometerTransactions {

    private MicrometerTransactions() {}

    /**
     * Makes a listener that records one observation named {@code txweave.transaction} for each physical transaction,
     * and so for each attempt of a retried one. The observation is the current one while a blocking transaction runs.
     *
     * <p>Its low-cardinality keys are {@code method}, {@code read.only} and {@code outcome}, which is {@code committed},
     * {@code rolled_back} or {@code unknown}. Its high-cardinality keys are {@code attempt} and, if there are any,
     * {@code labels}. Its error is the exception that kept the transaction from committing.
     *
     * @param registry where to record
     * @return a listener that any number of managers and threads can share
     */
    public static TransactionListener listener(ObservationRegistry registry) {
        return new ObservingListener(Objects.requireNonNull(registry, "registry"));
    }
}
