package dev.txweave.spring;

import java.lang.annotation.Inherited;

/** What the aspect puts on types while weaving, for its pointcuts to ask for. Reflection does not show them. */
final class Marks {
    private Marks() {}

    /** The type or a supertype is annotated, or has an annotated method that can be overridden. */
    @interface Reached {}

    /** The type or a superclass has the mark above. */
    @Inherited
    @interface Marked {}
}
