package dev.txweave.jta;

import dev.txweave.Isolation;
import dev.txweave.Propagation;
import dev.txweave.Transactional;

/** Woven methods that run a test's code. */
final class Woven {

    interface Body {
        void run() throws Exception;
    }

    private Woven() {}

    @Transactional
    static void required(Body body) throws Exception {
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

    @Transactional(propagation = Propagation.NESTED)
    static void nested(Body body) throws Exception {
        body.run();
    }

    @Transactional(readOnly = true)
    static void readOnly(Body body) throws Exception {
        body.run();
    }

    @Transactional(isolation = Isolation.SERIALIZABLE)
    static void serializable(Body body) throws Exception {
        body.run();
    }

    @Transactional(timeout = 1)
    static void withinOneSecond(Body body) throws Exception {
        body.run();
    }

    @Transactional(retries = 2)
    static void retried(Body body) throws Exception {
        body.run();
    }

    @Transactional(propagation = Propagation.MANDATORY)
    static void mandatory(Body body) throws Exception {
        body.run();
    }

    @Transactional(propagation = Propagation.SUPPORTS)
    static void supports(Body body) throws Exception {
        body.run();
    }

    @Transactional(propagation = Propagation.NEVER)
    static void never(Body body) throws Exception {
        body.run();
    }
}
