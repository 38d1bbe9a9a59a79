package dev.txweave.spring.internal.manager;

import dev.txweave.Isolation;
import dev.txweave.Propagation;
import dev.txweave.spring.internal.backend.SpringBackend;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.IllegalTransactionStateException;
import org.springframework.transaction.InvalidIsolationLevelException;
import org.springframework.transaction.InvalidTimeoutException;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.interceptor.DefaultTransactionAttribute;
import org.springframework.transaction.interceptor.TransactionAttribute;

/** The engine's definition for one of Spring's. The rollback rules stay with Spring's. */
public final class Definitions {
    private static final String OUR_LABELS = "txweave.";
    private static final String RETRIES = OUR_LABELS + "retries=";

    private Definitions() {}

    public static dev.txweave.TransactionDefinition of(TransactionDefinition spring) {
        return of(spring, nameOf(spring));
    }

    public static dev.txweave.TransactionDefinition of(TransactionDefinition spring, @Nullable String givenName) {
        String name = givenName == null || givenName.isBlank() ? SpringBackend.UNNAMED : givenName;
        var ours = dev.txweave.TransactionDefinition.builder()
                .name(name)
                .propagation(propagationOf(spring, name))
                .isolation(isolationOf(spring, name))
                .readOnly(spring.isReadOnly());
        int timeout = spring.getTimeout();
        if (timeout < TransactionDefinition.TIMEOUT_DEFAULT) {
            throw new InvalidTimeoutException(name + " has a negative timeout. Give seconds, or -1 for none.", timeout);
        }
        if (timeout != TransactionDefinition.TIMEOUT_DEFAULT) {
            ours.timeout(Duration.ofSeconds(timeout));
        }
        if (spring instanceof TransactionAttribute attribute
                && !attribute.getLabels().isEmpty()) {
            ours.labels(attribute.getLabels().toArray(String[]::new));
            for (String label : attribute.getLabels()) {
                if (label.startsWith(OUR_LABELS)) {
                    ours.retries(retriesIn(label, name));
                }
            }
        }
        return ours.build();
    }

    /** An interceptor gives a manager that prefers callbacks no name, but its attribute describes the method. */
    static @Nullable String nameOf(TransactionDefinition spring) {
        return spring.getName() == null && spring instanceof DefaultTransactionAttribute attribute
                ? attribute.getDescriptor()
                : spring.getName();
    }

    private static int retriesIn(String label, String name) {
        if (label.startsWith(RETRIES) && label.substring(RETRIES.length()).matches("[0-9]{1,9}")) {
            return Integer.parseInt(label.substring(RETRIES.length()));
        }
        throw new IllegalTransactionStateException(name + " did not run, because its label \"" + label
                + "\" is not understood. Write it as \"" + RETRIES + "2\".");
    }

    private static Propagation propagationOf(TransactionDefinition spring, String name) {
        return switch (spring.getPropagationBehavior()) {
            case TransactionDefinition.PROPAGATION_REQUIRED -> Propagation.REQUIRED;
            case TransactionDefinition.PROPAGATION_SUPPORTS -> Propagation.SUPPORTS;
            case TransactionDefinition.PROPAGATION_MANDATORY -> Propagation.MANDATORY;
            case TransactionDefinition.PROPAGATION_REQUIRES_NEW -> Propagation.REQUIRES_NEW;
            case TransactionDefinition.PROPAGATION_NOT_SUPPORTED -> Propagation.NOT_SUPPORTED;
            case TransactionDefinition.PROPAGATION_NEVER -> Propagation.NEVER;
            case TransactionDefinition.PROPAGATION_NESTED -> Propagation.NESTED;
            default ->
                throw new IllegalTransactionStateException(name + " has the propagation "
                        + spring.getPropagationBehavior() + ". Give a constant of TransactionDefinition.");
        };
    }

    private static Isolation isolationOf(TransactionDefinition spring, String name) {
        return switch (spring.getIsolationLevel()) {
            case TransactionDefinition.ISOLATION_DEFAULT -> Isolation.DEFAULT;
            case TransactionDefinition.ISOLATION_READ_UNCOMMITTED -> Isolation.READ_UNCOMMITTED;
            case TransactionDefinition.ISOLATION_READ_COMMITTED -> Isolation.READ_COMMITTED;
            case TransactionDefinition.ISOLATION_REPEATABLE_READ -> Isolation.REPEATABLE_READ;
            case TransactionDefinition.ISOLATION_SERIALIZABLE -> Isolation.SERIALIZABLE;
            default ->
                throw new InvalidIsolationLevelException(name + " has the isolation level " + spring.getIsolationLevel()
                        + ". Give a constant of TransactionDefinition.");
        };
    }
}
