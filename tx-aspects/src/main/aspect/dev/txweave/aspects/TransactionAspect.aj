package dev.txweave.aspects;

import dev.txweave.Transactional;

/**
 * Runs annotated methods in transactions. Give this name in {@code declare precedence} to order an aspect of your own
 * around it or inside it.
 */
public final aspect TransactionAspect extends BoundaryAdvice {
    private static final BoundaryCache BOUNDARIES = new AnnotationBoundaries();

    // Each pattern below reads: either annotation, or one that is composed of it up to four deep. AspectJ cannot name
    // an annotation pattern. The Jakarta one is unknown when this is compiled, so it is matched by name and its jar is
    // optional.

    pointcut annotated():
        execution(@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional) *)) *)) *)) *)) !synthetic * *(..));

    // A type pattern cannot see the annotations of a supertype, but hasmethod sees the type that declares an inherited
    // method or constructor. An annotated interface that has no method to find is given a parent to be known by.
    declare @type:
        (hasmethod(!static * (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional) *)) *)) *)) *)) *).*(..))
        || hasmethod((@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional) *)) *)) *)) *)) *).new(..)))
        && !is(AnnotationType): @Marks.Covered;

    declare parents:
        is(InterfaceType) && !is(AnnotationType) && (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional) *)) *)) *)) *)) *)
        && !hasmethod(!static !private * (is(InterfaceType)).*(..)) extends TransactionalType;

    pointcut inAnnotatedType():
        coveredByItsType() && (execution(* (@Marks.Covered *).*(..)) || execution(* TransactionalType+.*(..)));

    // A pointcut cannot see the annotations of an overridden method. So every method that could be an override is
    // advised in the types that have such an annotation, and the lookup lets the others pass.
    declare @type:
        hasmethod(@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional) *)) *)) *)) *)) !private !static !final * (!is(FinalType)).*(..))
        && !is(AnnotationType): @Marks.MayOverride;

    pointcut possibleOverride():
        !equalsHashCodeOrToString() && execution(!private !static !synthetic * (@Marks.MayOverride *).*(..));

    protected pointcut advised(): annotated() || inAnnotatedType() || possibleOverride();

    @Override
    BoundaryCache boundaries() {
        return BOUNDARIES;
    }
}
