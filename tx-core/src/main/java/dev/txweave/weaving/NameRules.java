package dev.txweave.weaving;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.TransactionDefinition;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/**
 * Transaction settings by method name, for code with no annotations. Immutable.
 *
 * <p>A pattern is a method name in which {@code *} stands for any text. An exact name beats a pattern, a longer pattern
 * beats a shorter one, and of two that are equally long the first wins. The rules reach the methods that an annotation
 * on a class does: instance methods that are not private, synthetic or one of {@code Object}'s.
 */
public final class NameRules {
    static final NameRules NONE = new NameRules(List.of());

    private final List<NameRule> rules;

    private NameRules(List<NameRule> rules) {
        this.rules = List.copyOf(rules);
    }

    /** {@return a builder with no rules} */
    public static Builder builder() {
        return new Builder();
    }

    /**
     * Applies the best rule to a method, whatever its annotations say. The aspect and the proxy look at those first.
     *
     * @param method the method whose body runs
     * @return its settings, or empty if no rule matches
     * @throws IllegalTransactionStateException if a rule matches a method that cannot be transactional
     */
    public Optional<TransactionalMethod> match(Method method) {
        NameRule best = null;
        for (NameRule rule : rules) {
            if (rule.matches(method.getName()) && (best == null || rule.beats(best))) {
                best = rule;
            }
        }
        if (best == null || !Methods.isCoveredByItsType(method) || WovenCode.isKotlinForwarder(method)) {
            return Optional.empty();
        }
        TransactionDefinition named =
                best.definition().toBuilder().name(Methods.nameOf(method)).build();
        try {
            return Optional.of(new TransactionalMethod(method, named, best.managerName(), best));
        } catch (IllegalArgumentException invalid) {
            throw TransactionalMethod.refusal(method, best, invalid);
        }
    }

    /** Collects rules, and refuses a bad one at once with {@link IllegalArgumentException}. Not thread-safe. */
    public static final class Builder {
        private final List<NameRule> rules = new ArrayList<>();

        private Builder() {}

        /**
         * Adds a rule for the default manager.
         *
         * @param pattern a method name, in which {@code *} stands for any text
         * @param definition the settings; its name is replaced by each method's
         * @return this builder
         */
        public Builder rule(String pattern, TransactionDefinition definition) {
            return rule(pattern, definition, "");
        }

        /**
         * Adds a rule for a named manager.
         *
         * @param pattern a method name, in which {@code *} stands for any text
         * @param definition the settings; its name is replaced by each method's
         * @param managerName the name under which the manager is registered, or empty for the default one
         * @return this builder
         */
        public Builder rule(String pattern, TransactionDefinition definition, String managerName) {
            NameRule added = new NameRule(pattern, Objects.requireNonNull(definition, "definition"), managerName);
            for (NameRule rule : rules) {
                if (rule.pattern().equals(pattern)) {
                    throw new IllegalArgumentException("There are two rules for \"" + pattern + "\". Keep one.");
                }
            }
            rules.add(added);
            return this;
        }

        /** {@return the rules, of which there must be at least one} */
        public NameRules build() {
            if (rules.isEmpty()) {
                throw new IllegalArgumentException(
                        "There is no name rule, so no method would be transactional. Add one with rule(...).");
            }
            return new NameRules(rules);
        }
    }
}
