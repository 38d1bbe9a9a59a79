package dev.txweave;

import dev.txweave.internal.rules.RollbackRules;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The settings of a scope: what {@link Transactional} says, as an immutable value.
 *
 * <p>Isolation, timeout, read-only and retries apply when the scope begins a physical transaction. A scope that joins
 * one, or nests in one, runs with that transaction's settings.
 */
public final class TransactionDefinition {
    /** {@link Propagation#REQUIRED}, read-write, with the connection's isolation and the manager's timeout. */
    public static final TransactionDefinition DEFAULT = builder().build();

    private final String name;
    private final List<String> labels;
    private final Propagation propagation;
    private final Isolation isolation;
    private final @Nullable Duration timeout;
    private final boolean readOnly;
    private final int retries;
    private final RollbackRules rules;

    private TransactionDefinition(Builder builder) {
        name = builder.name;
        labels = builder.labels;
        propagation = builder.propagation;
        isolation = builder.isolation;
        timeout = builder.timeout;
        readOnly = builder.readOnly;
        retries = builder.retries;
        rules = new RollbackRules(
                List.copyOf(builder.rollbackFor),
                List.copyOf(builder.rollbackForClassName),
                List.copyOf(builder.noRollbackFor),
                List.copyOf(builder.noRollbackForClassName));
    }

    /** {@return a builder that starts from the settings of {@link #DEFAULT}} */
    public static Builder builder() {
        return new Builder();
    }

    /** {@return a builder that starts from these settings} */
    public Builder toBuilder() {
        Builder builder = new Builder();
        builder.name = name;
        builder.labels = labels;
        builder.propagation = propagation;
        builder.isolation = isolation;
        builder.timeout = timeout;
        builder.readOnly = readOnly;
        builder.retries = retries;
        builder.rollbackFor.addAll(rules.rollbackFor());
        builder.rollbackForClassName.addAll(rules.rollbackForClassName());
        builder.noRollbackFor.addAll(rules.noRollbackFor());
        builder.noRollbackForClassName.addAll(rules.noRollbackForClassName());
        return builder;
    }

    /** {@return the name that logs, errors and listeners show; for an annotated method, its class and name} */
    public String name() {
        return name;
    }

    /** {@return the free-form labels} */
    public List<String> labels() {
        return labels;
    }

    /** {@return how the scope relates to a running transaction} */
    public Propagation propagation() {
        return propagation;
    }

    /** {@return the isolation level} */
    public Isolation isolation() {
        return isolation;
    }

    /** {@return the timeout, or empty for the manager's default} */
    public Optional<Duration> timeout() {
        return Optional.ofNullable(timeout);
    }

    /** {@return whether writes are refused} */
    public boolean isReadOnly() {
        return readOnly;
    }

    /** {@return how many more attempts follow a deadlock or serialization failure} */
    public int retries() {
        return retries;
    }

    RollbackRules rules() {
        return rules;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof TransactionDefinition that && settings().equals(that.settings());
    }

    @Override
    public int hashCode() {
        return settings().hashCode();
    }

    private List<Object> settings() {
        return List.of(name, labels, propagation, isolation, timeout(), readOnly, retries, rules);
    }

    /** {@return the name, the propagation and each setting that is not the default, for people to read} */
    @Override
    public String toString() {
        List<String> parts = new ArrayList<>(List.of(propagation.name()));
        addIf(parts, isolation != Isolation.DEFAULT, isolation.name());
        addIf(parts, readOnly, "read-only");
        addIf(parts, timeout != null, "timeout " + timeout);
        addIf(parts, retries > 0, "retries " + retries);
        addIf(parts, !labels.isEmpty(), "labels " + labels);
        rules.rollbackFor().forEach(type -> parts.add("rollback for " + type.getName()));
        rules.rollbackForClassName().forEach(part -> parts.add("rollback for *" + part + "*"));
        rules.noRollbackFor().forEach(type -> parts.add("no rollback for " + type.getName()));
        rules.noRollbackForClassName().forEach(part -> parts.add("no rollback for *" + part + "*"));
        return name + " " + parts;
    }

    private static void addIf(List<String> parts, boolean condition, String part) {
        if (condition) {
            parts.add(part);
        }
    }

    /**
     * Collects settings, and refuses a bad one at once with {@link IllegalArgumentException}. Not thread-safe.
     *
     * <p>Rollback rules add up, and work as in {@link Transactional}. They decide for woven and proxied methods;
     * {@link TransactionManager#execute} rolls back on every exception.
     */
    public static final class Builder {
        private String name = "(unnamed)";
        private List<String> labels = List.of();
        private Propagation propagation = Propagation.REQUIRED;
        private Isolation isolation = Isolation.DEFAULT;
        private @Nullable Duration timeout;
        private boolean readOnly;
        private int retries;
        private final List<Class<? extends Throwable>> rollbackFor = new ArrayList<>();
        private final List<String> rollbackForClassName = new ArrayList<>();
        private final List<Class<? extends Throwable>> noRollbackFor = new ArrayList<>();
        private final List<String> noRollbackForClassName = new ArrayList<>();

        private Builder() {}

        /**
         * Sets the name that logs, errors and listeners show.
         *
         * @param name not blank; {@code (unnamed)} by default
         * @return this builder
         */
        public Builder name(String name) {
            if (name.isBlank()) {
                throw new IllegalArgumentException("The name is blank. Give one that will help in logs, or set none.");
            }
            this.name = name;
            return this;
        }

        /**
         * Sets the labels.
         *
         * @param labels free-form text for the status and the listeners
         * @return this builder
         */
        public Builder labels(String... labels) {
            this.labels = List.of(labels);
            return this;
        }

        /**
         * Sets how the scope relates to a running transaction.
         *
         * @param propagation {@link Propagation#REQUIRED} by default
         * @return this builder
         */
        public Builder propagation(Propagation propagation) {
            this.propagation = Objects.requireNonNull(propagation, "propagation");
            return this;
        }

        /**
         * Sets the isolation level.
         *
         * @param isolation {@link Isolation#DEFAULT} by default
         * @return this builder
         */
        public Builder isolation(Isolation isolation) {
            this.isolation = Objects.requireNonNull(isolation, "isolation");
            return this;
        }

        /**
         * Sets how long the transaction may take, all attempts together.
         *
         * @param timeout not negative; zero has already run out
         * @return this builder
         */
        public Builder timeout(Duration timeout) {
            if (timeout.isNegative()) {
                throw new IllegalArgumentException("The timeout " + timeout
                        + " is negative. Give a positive one, or set none to get the manager's default.");
            }
            this.timeout = timeout;
            return this;
        }

        /**
         * Sets whether writes are refused.
         *
         * @param readOnly false by default
         * @return this builder
         */
        public Builder readOnly(boolean readOnly) {
            this.readOnly = readOnly;
            return this;
        }

        /**
         * Sets how many more attempts follow a deadlock or serialization failure.
         *
         * @param retries not negative; zero by default
         * @return this builder
         */
        public Builder retries(int retries) {
            if (retries < 0) {
                throw new IllegalArgumentException(
                        "retries is " + retries + ". Give the number of further attempts, or 0 for none.");
            }
            this.retries = retries;
            return this;
        }

        /**
         * Adds exceptions that roll back.
         *
         * @param types each with its subclasses
         * @return this builder
         */
        @SafeVarargs
        public final Builder rollbackFor(Class<? extends Throwable>... types) {
            for (Class<? extends Throwable> type : types) {
                rollbackFor.add(Objects.requireNonNull(type, "rollbackFor"));
            }
            return this;
        }

        /**
         * Adds exceptions that roll back, by name.
         *
         * @param names each a part of the full name of the thrown class or of a superclass
         * @return this builder
         */
        public Builder rollbackForClassName(String... names) {
            rollbackForClassName.addAll(checked("rollbackForClassName", names));
            return this;
        }

        /**
         * Adds exceptions that commit.
         *
         * @param types each with its subclasses
         * @return this builder
         */
        @SafeVarargs
        public final Builder noRollbackFor(Class<? extends Throwable>... types) {
            for (Class<? extends Throwable> type : types) {
                noRollbackFor.add(Objects.requireNonNull(type, "noRollbackFor"));
            }
            return this;
        }

        /**
         * Adds exceptions that commit, by name.
         *
         * @param names each a part of the full name of the thrown class or of a superclass
         * @return this builder
         */
        public Builder noRollbackForClassName(String... names) {
            noRollbackForClassName.addAll(checked("noRollbackForClassName", names));
            return this;
        }

        /** {@return the definition} */
        public TransactionDefinition build() {
            return new TransactionDefinition(this);
        }

        private static List<String> checked(String attribute, String[] names) {
            for (String part : names) {
                if (part.isBlank()) {
                    throw new IllegalArgumentException(
                            attribute + " has a blank name. Give an exception's class name, or remove the entry.");
                }
                for (int i = 0; i < part.length(); i++) {
                    if (part.charAt(i) != '.' && !Character.isJavaIdentifierPart(part.charAt(i))) {
                        throw new IllegalArgumentException(attribute + " has \"" + part
                                + "\", which no class name contains. Give one name per entry, with no spaces or"
                                + " wildcards: a part of a name already matches.");
                    }
                }
            }
            return List.of(names);
        }
    }
}
