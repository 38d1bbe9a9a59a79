package dev.txweave.aspects;

import dev.txweave.Transactional;

/**
 * Runs annotated methods in transactions. Give this name in {@code declare precedence} to order an aspect of your own
 * around it or inside it.
 */
public final aspect TransactionAspect extends BoundaryAdvice {
    private static final BoundaryCache BOUNDARIES = new AnnotationBoundaries();

    private TransactionAspect() {}

    // The long pattern that recurs below reads: either annotation, or one that is composed of it up to four deep.
    // AspectJ cannot give it a name. Jakarta's is unknown when this is compiled, so it is matched by name and its jar is
    // optional.
    //
    // When ajc compiles sources, it warns of each library type that a declaration matches. So the declarations pass
    // over types that are marked already, and over interfaces that have no body to weave.

    pointcut annotated():
        execution(@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional) *)) *)) *)) *)) !synthetic * *(..));

    // A type pattern cannot see the annotations of a supertype, but hasmethod sees the type that declares an inherited
    // method or constructor.
    declare @type:
        !(@Marks.Covered *)
        && (!is(InterfaceType) || hasmethod(!abstract !static * (is(InterfaceType)).*(..)))
        && (hasmethod(!static * (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional) *)) *)) *)) *)) *).*(..))
        || hasmethod((@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional) *)) *)) *)) *)) *).new(..))):
        @Marks.Covered;

    // An annotated interface that has no method to be found by gets a parent instead.
    declare parents:
        is(InterfaceType) && !is(AnnotationType) && !TransactionalType+
        && (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional) *)) *)) *)) *)) *)
        && !hasmethod(!static !private * (is(InterfaceType)).*(..))
        extends TransactionalType;

    pointcut inAnnotatedType():
        coveredByItsType()
        && execution(* (@(Marks.Covered || Transactional || jakarta.transaction.Transactional) *).*(..));

    // A pointcut cannot see the annotations of an overridden method. So every method that could be an override is
    // advised in the types that have such an annotation, and the lookup lets the others pass.
    declare @type:
        !(@Marks.MayOverride *)
        && (!is(InterfaceType) || hasmethod(!abstract !static * (is(InterfaceType)).*(..)))
        && hasmethod(@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional
            || (@(Transactional || jakarta.transaction.Transactional) *)) *)) *)) *))
            !private !static !final * (!is(FinalType)).*(..)):
        @Marks.MayOverride;

    pointcut possibleOverride():
        !equalsHashCodeOrToString() && execution(!private !static !synthetic * (@Marks.MayOverride *).*(..));

    // A pointcut does not see the marks on a generic type, so that gets a parent too, unless it inherits a mark. Such a
    // class is told by its constructors, whose declaring type lacks the mark as well. Any marked interface may be one.
    declare @type: (@(Marks.Covered || Marks.MayOverride) *) && !(@Marks.Marked *): @Marks.Marked;

    declare parents:
        (@Marks.Marked *) && !is(EnumType) && !TransactionalType+ && !hasmethod((@Marks.Marked *).new(..))
        implements TransactionalType;

    pointcut foundByItsParent():
        coveredByItsType() && (execution(* TransactionalType+.*(..)) || execution(* (@Marks.Marked *).*(..)));

    protected pointcut reached(): annotated() || inAnnotatedType() || possibleOverride() || foundByItsParent();

    @Override
    BoundaryCache boundaries() {
        return BOUNDARIES;
    }
}
