package dev.txweave.internal.rules;

import dev.txweave.RollbackPolicy;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What an intercepted method's annotation says about exceptions.
 *
 * @param replacement decides in place of the rules and the manager's policy, if it is given
 * @param translation gives the exception to throw for a refused propagation, if it is given
 */
public record MethodRules(
        RollbackRules rules,
        @Nullable Predicate<Throwable> replacement,
        @Nullable UnaryOperator<RuntimeException> translation) {

    /** A rule that fails means a rollback, and its failure is suppressed in the one that it was asked about. */
    public boolean rollsBackOn(Throwable failure, RollbackPolicy policy) {
        try {
            return replacement != null ? replacement.test(failure) : rules.rollBackOn(failure, policy);
        } catch (Throwable brokenRule) {
            Failures.suppress(failure, brokenRule);
            return true;
        }
    }

    public RuntimeException translate(RuntimeException refusal) {
        return translation != null ? translation.apply(refusal) : refusal;
    }
}
