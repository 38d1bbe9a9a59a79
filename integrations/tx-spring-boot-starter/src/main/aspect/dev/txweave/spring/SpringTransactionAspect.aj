package dev.txweave.spring;

import dev.txweave.spring.internal.calls.WovenCalls;
import dev.txweave.spring.internal.calls.WovenInvocation;
import org.aspectj.lang.annotation.SuppressAjWarnings;

/**
 * Runs methods with Spring's or Jakarta's annotation in transactions, also where no proxy reaches them. Name it in
 * {@code aop.xml} when you weave with ajc, and in {@code declare precedence} to order a woven aspect of your own.
 */
public final aspect SpringTransactionAspect {
    private SpringTransactionAspect() {}

    // It advises txweave's own annotation too, to tell the advice inside it which context the object belongs to.
    declare precedence: SpringTransactionAspect, dev.txweave.aspects.BoundaryAdvice+;

    // The pointcuts follow those of TransactionAspect, which gives the reason for each. The long pattern reads: one of
    // the three annotations, or one that is composed of it up to three deep. AspectJ cannot give it a name.

    private pointcut annotated():
        execution(@(org.springframework.transaction.annotation.Transactional || jakarta.transaction.Transactional || dev.txweave.Transactional
            || (@(org.springframework.transaction.annotation.Transactional || jakarta.transaction.Transactional || dev.txweave.Transactional
            || (@(org.springframework.transaction.annotation.Transactional || jakarta.transaction.Transactional || dev.txweave.Transactional
            || (@(org.springframework.transaction.annotation.Transactional || jakarta.transaction.Transactional || dev.txweave.Transactional) *)) *)) *)) !synthetic * *(..));

    declare @type:
        !(@Marks.Reached *)
        && (!is(InterfaceType) || hasmethod(!abstract !static * (is(InterfaceType)).*(..)))
        && (hasmethod(!static * (@(org.springframework.transaction.annotation.Transactional || jakarta.transaction.Transactional || dev.txweave.Transactional
            || (@(org.springframework.transaction.annotation.Transactional || jakarta.transaction.Transactional || dev.txweave.Transactional
            || (@(org.springframework.transaction.annotation.Transactional || jakarta.transaction.Transactional || dev.txweave.Transactional
            || (@(org.springframework.transaction.annotation.Transactional || jakarta.transaction.Transactional || dev.txweave.Transactional) *)) *)) *)) *).*(..))
        || hasmethod((@(org.springframework.transaction.annotation.Transactional || jakarta.transaction.Transactional || dev.txweave.Transactional
            || (@(org.springframework.transaction.annotation.Transactional || jakarta.transaction.Transactional || dev.txweave.Transactional
            || (@(org.springframework.transaction.annotation.Transactional || jakarta.transaction.Transactional || dev.txweave.Transactional
            || (@(org.springframework.transaction.annotation.Transactional || jakarta.transaction.Transactional || dev.txweave.Transactional) *)) *)) *)) *).new(..))
        || hasmethod(@(org.springframework.transaction.annotation.Transactional || jakarta.transaction.Transactional || dev.txweave.Transactional
            || (@(org.springframework.transaction.annotation.Transactional || jakarta.transaction.Transactional || dev.txweave.Transactional
            || (@(org.springframework.transaction.annotation.Transactional || jakarta.transaction.Transactional || dev.txweave.Transactional
            || (@(org.springframework.transaction.annotation.Transactional || jakarta.transaction.Transactional || dev.txweave.Transactional) *)) *)) *))
            !private !static !final * (!is(FinalType)).*(..))):
        @Marks.Reached;

    declare parents:
        is(InterfaceType) && !is(AnnotationType) && !SpringTransactionalType+
        && (@(org.springframework.transaction.annotation.Transactional || jakarta.transaction.Transactional || dev.txweave.Transactional
            || (@(org.springframework.transaction.annotation.Transactional || jakarta.transaction.Transactional || dev.txweave.Transactional
            || (@(org.springframework.transaction.annotation.Transactional || jakarta.transaction.Transactional || dev.txweave.Transactional
            || (@(org.springframework.transaction.annotation.Transactional || jakarta.transaction.Transactional || dev.txweave.Transactional) *)) *)) *)) *)
        && !hasmethod(!static !private * (is(InterfaceType)).*(..))
        extends SpringTransactionalType;

    declare @type: (@Marks.Reached *) && !(@Marks.Marked *): @Marks.Marked;

    declare parents:
        (@Marks.Marked *) && !is(EnumType) && !SpringTransactionalType+ && !hasmethod((@Marks.Marked *).new(..))
        implements SpringTransactionalType;

    private pointcut mayInherit():
        execution(!private !static !synthetic * *(..))
        && !execution(* equals(Object)) && !execution(* hashCode()) && !execution(* toString())
        && !execution(* clone()) && !execution(* finalize())
        && (execution(* (@(Marks.Reached || Marks.Marked) *).*(..))
            || execution(* SpringTransactionalType+.*(..))
            || execution(* (@(org.springframework.transaction.annotation.Transactional || jakarta.transaction.Transactional || dev.txweave.Transactional) *).*(..)));

    // Woven classes call these by names that come from their order and their pointcuts' text, so change neither.
    // They avoid thisJoinPoint, for each of which AspectJ makes a ThreadLocal.

    @SuppressAjWarnings("adviceDidNotMatch")
    Object around(final Object self): (annotated() || mayInherit()) && this(self) {
        return WovenCalls.around(thisJoinPointStaticPart, new WovenInvocation(self) {
            @Override
            protected Object body() {
                return proceed(self);
            }
        });
    }

    @SuppressAjWarnings("adviceDidNotMatch")
    Object around(): annotated() && execution(static * *(..)) {
        return WovenCalls.around(thisJoinPointStaticPart, new WovenInvocation(null) {
            @Override
            protected Object body() {
                return proceed();
            }
        });
    }
}
