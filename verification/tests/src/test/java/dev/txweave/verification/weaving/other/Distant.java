package dev.txweave.verification.weaving.other;

import static dev.txweave.Propagation.REQUIRES_NEW;

import dev.txweave.Transactional;

/** A superclass in another package, whose package-private method cannot be overridden from outside. */
public class Distant {
    @Transactional(label = "distant", propagation = REQUIRES_NEW)
    void local() {}

    @Transactional(label = "distant", propagation = REQUIRES_NEW)
    protected void shared() {}
}
