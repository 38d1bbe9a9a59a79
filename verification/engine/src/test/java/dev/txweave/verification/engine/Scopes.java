package dev.txweave.verification.engine;

import dev.txweave.Propagation;
import dev.txweave.Transactional;

/** A woven method for each propagation. */
final class Scopes {

    interface Body {
        void run() throws Exception;
    }

    private Scopes() {}

    static void run(Propagation propagation, Body body) throws Exception {
        switch (propagation) {
            case REQUIRED -> required(body);
            case SUPPORTS -> supports(body);
            case MANDATORY -> mandatory(body);
            case REQUIRES_NEW -> requiresNew(body);
            case NOT_SUPPORTED -> notSupported(body);
            case NEVER -> never(body);
            case NESTED -> nested(body);
        }
    }

    @Transactional
    static void required(Body body) throws Exception {
        body.run();
    }

    @Transactional(propagation = Propagation.SUPPORTS)
    static void supports(Body body) throws Exception {
        body.run();
    }

    @Transactional(propagation = Propagation.MANDATORY)
    static void mandatory(Body body) throws Exception {
        body.run();
    }

    @Transactional(propagation = Propagation.REQUIRES_NEW)
    static void requiresNew(Body body) throws Exception {
        body.run();
    }

    @Transactional(propagation = Propagation.NOT_SUPPORTED)
    static void notSupported(Body body) throws Exception {
        body.run();
    }

    @Transactional(propagation = Propagation.NEVER)
    static void never(Body body) throws Exception {
        body.run();
    }

    @Transactional(propagation = Propagation.NESTED)
    static void nested(Body body) throws Exception {
        body.run();
    }
}
