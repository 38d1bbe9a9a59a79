package dev.txweave.aspects;

import java.lang.annotation.Inherited;

/**
 * What the aspects put on types while weaving. Only a declaration can ask which methods a type has, so the pointcuts
 * ask for these instead. Reflection does not show them.
 */
final class Marks {

    private Marks() {}

    /** The type or one of its supertypes is annotated. */
    @interface Covered {}

    /** The type declares or inherits an annotated method that can be overridden. */
    @interface MayOverride {}

    /** The type or a superclass has one of the two marks above. */
    @Inherited
    @interface Marked {}

    /** The type declares or inherits an annotated native method. */
    @interface HasNative {}
}
