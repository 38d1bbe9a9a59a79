package dev.txweave;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a method that gets the events given to {@link Transactions#publish}, once its object is passed to
 * {@link Transactions#subscribe(Object)}. The method returns {@code void}, and its one parameter is the type of event.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface TransactionalEventListener {

    /** {@return when the method is called} */
    TransactionPhase phase() default TransactionPhase.AFTER_COMMIT;

    /** {@return whether an event that is published with no transaction is delivered at once, rather than dropped} */
    boolean fallbackExecution() default false;
}
