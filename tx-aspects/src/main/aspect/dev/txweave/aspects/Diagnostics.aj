package dev.txweave.aspects;

import dev.txweave.Transactional;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;

/** Stops the build where an annotation cannot work and the weaver can tell. It adds no code. */
final aspect Diagnostics {

    private pointcut transactional(): TransactionAspect.annotated() || TransactionAspect.inAnnotatedType();

    declare error: TransactionAspect.annotated() && BoundaryAdvice.equalsHashCodeOrToString():
        "txweave: {joinpoint.signature.declaringType}.{joinpoint.signature.name} cannot be @Transactional: equals, hashCode and toString never are. Move the work to another method.";

    // The name is asked first, since the weaver fails on a type whose supertype lies in an optional jar that is absent.
    // The types that a reactive manager takes are warned of at run time, when the manager is known.
    declare warning: transactional() && !BoundaryAdvice.returnsStream() && execution(
            ((*..*Publisher* || *..*Mono* || *..*Flux* || *..*Flow* || *..Multi || *..*Processor)
            && (org.reactivestreams.Publisher+ || java.util.concurrent.Flow.Publisher+ || kotlinx.coroutines.flow.Flow+))
            *(..)):
        "txweave: {joinpoint.signature.declaringType}.{joinpoint.signature.name} returns a reactive stream, whose work runs after the transaction has ended. Annotate the blocking method that does the work.";

    // A native method has no join point, so its class stands in for it.
    declare @type:
        hasmethod(@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional) *)) native * *(..)): @Marks.HasNative;

    declare error: staticinitialization(@Marks.HasNative *):
        "txweave: {joinpoint.signature.declaringType} has a native method that is @Transactional, and there is no body to weave. Annotate a method that calls it.";

    declare error: staticinitialization(is(AnnotationType)
            && (@(Transactional || jakarta.transaction.Transactional
                || (@(Transactional || jakarta.transaction.Transactional) *)) *)
            && !(@Retention(value = RetentionPolicy.RUNTIME) *)):
        "txweave: {joinpoint.signature.declaringType} is composed of @Transactional, but cannot be seen at run time. Give it @Retention(RUNTIME).";

    // The same for an annotation from a jar that was not woven, at the place of its use.
    declare error:
        execution(@((@(Transactional || jakarta.transaction.Transactional) *)
            && !(@Retention(value = RetentionPolicy.RUNTIME) *)) !synthetic * *(..))
        || staticinitialization(@((@(Transactional || jakarta.transaction.Transactional) *)
            && !(@Retention(value = RetentionPolicy.RUNTIME) *)) *):
        "txweave: {joinpoint.signature.declaringType} uses an annotation that is composed of @Transactional, but cannot be seen at run time. Give that annotation @Retention(RUNTIME).";

    declare error: staticinitialization(NameRulesAspect+ && !is(AspectType)):
        "txweave: {joinpoint.signature.declaringType} extends NameRulesAspect, but its rules have no effect. Give it @Aspect.";

    declare error: staticinitialization(
            NameRulesAspect+ && is(AspectType) && !is(AbstractType) && !(@NameRulesAspect.InUse *)):
        "txweave: {joinpoint.signature.declaringType} has name rules, but is not among the aspects to weave. Add it to the aop.xml that xmlConfigured names.";
}
