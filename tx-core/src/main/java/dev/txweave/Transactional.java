package dev.txweave;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Runs a method in a transaction. The class must be woven with {@code tx-aspects}.
 *
 * <p>On a method it applies whatever the visibility, to static methods too. On a type it applies to every instance
 * method that the type or a subtype declares, unless that is private, synthetic or one of {@code Object}'s. An
 * annotation on an overridden method counts for its overrides. The nearest annotation wins whole: attributes are never
 * merged.
 *
 * <p>A normal return commits. By default {@link RuntimeException}, {@link Error} and {@link java.sql.SQLException} roll
 * back, and other checked exceptions commit. The rollback rules add to that default: the rule nearest to the thrown
 * class wins, and rollback wins a tie.
 */
@Documented
@Inherited
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.TYPE})
public @interface Transactional {

    /** {@return the same as {@link #transactionManager()}; if both are given, they must agree} */
    String value() default "";

    /** {@return the name under which the manager is registered, or empty for the default manager} */
    String transactionManager() default "";

    /** {@return free-form labels, which the status and the listeners show} */
    String[] label() default {};

    /** {@return how the method relates to a transaction that is already running} */
    Propagation propagation() default Propagation.REQUIRED;

    /** {@return the isolation level, if this method begins the transaction} */
    Isolation isolation() default Isolation.DEFAULT;

    /** {@return the timeout in seconds if this method begins the transaction, or -1 for the manager's default} */
    int timeout() default -1;

    /**
     * {@return the timeout as text, in place of {@link #timeout()}} It is seconds ({@code 5}), an ISO-8601 duration
     * ({@code PT0.5S}), or {@code ${system.property:default}}, which is read once and yields either.
     */
    String timeoutString() default "";

    /** {@return whether writes are refused, if this method begins the transaction} */
    boolean readOnly() default false;

    /** {@return exceptions that roll back, with their subclasses} */
    Class<? extends Throwable>[] rollbackFor() default {};

    /** {@return parts of class names: an exception rolls back if its class or a superclass has one in its full name} */
    String[] rollbackForClassName() default {};

    /** {@return exceptions that commit, with their subclasses} */
    Class<? extends Throwable>[] noRollbackFor() default {};

    /** {@return parts of class names: an exception commits if its class or a superclass has one in its full name} */
    String[] noRollbackForClassName() default {};

    /**
     * {@return how many more times the method is run, each in a fresh transaction, after a deadlock or serialization
     * failure} Only a method that begins the transaction retries, and all attempts share one timeout.
     */
    int retries() default 0;
}
