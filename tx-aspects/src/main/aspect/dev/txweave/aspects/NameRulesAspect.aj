package dev.txweave.aspects;

import dev.txweave.weaving.NameRules;
import java.util.function.Supplier;

/**
 * Runs methods in transactions by their names. Extend it in plain Java, in a module that is woven:
 *
 * <pre>
 * &#64;Aspect
 * public class ServiceTransactions extends NameRulesAspect {
 *     &#64;Pointcut("within(com.example.service..*)")
 *     public void scope() {}
 *
 *     &#64;Override
 *     protected NameRules rules() {
 *         return NameRules.builder().rule("*", TransactionDefinition.DEFAULT).build();
 *     }
 * }
 * </pre>
 *
 * <p>An annotation that reaches a method beats every rule. A method that two such aspects have a rule for is refused.
 */
public abstract aspect NameRulesAspect extends BoundaryAdvice implements Supplier<NameRules> {
    private final BoundaryCache boundaries = new RuleBoundaries(this);
    private NameRules rules;

    /** Makes the aspect. The weaver makes the one instance of each subclass. */
    protected NameRulesAspect() {}

    /** The code that the rules apply to. */
    public abstract pointcut scope();

    protected pointcut reached(): scope() && coveredByItsType() && !within(NameRulesAspect+);

    /** {@return the rules} It is called when they are first needed, and not again once it has returned. */
    protected abstract NameRules rules();

    /** {@return what {@link #rules()} gave} For {@code Weaving.verify} and the proxy; applications have no need of it. */
    @Override
    public final synchronized NameRules get() {
        if (rules == null) {
            rules = rules();
        }
        if (rules == null) {
            throw new IllegalArgumentException(getClass().getName() + ".rules() returned null. Return the rules.");
        }
        return rules;
    }

    @Override
    final BoundaryCache boundaries() {
        return boundaries;
    }

    // This takes effect only through a subclass that is woven, so Diagnostics can tell that a build has left them out.
    @interface InUse {}

    declare @type: NameRulesAspect+ && !NameRulesAspect && !(@InUse *): @InUse;
}
