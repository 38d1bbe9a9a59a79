package dev.txweave.conformance.rig;

import dev.txweave.Isolation;
import dev.txweave.Propagation;
import dev.txweave.Transactional;

/** Woven methods that run whatever a test gives them. */
public final class Scopes {

    public interface Work {
        void run() throws Exception;
    }

    private Scopes() {}

    @Transactional
    public static void required(Work work) throws Exception {
        work.run();
    }

    @Transactional(propagation = Propagation.NESTED)
    public static void nested(Work work) throws Exception {
        work.run();
    }

    @Transactional(propagation = Propagation.REQUIRES_NEW)
    public static void requiresNew(Work work) throws Exception {
        work.run();
    }

    @Transactional(propagation = Propagation.NOT_SUPPORTED)
    public static void notSupported(Work work) throws Exception {
        work.run();
    }

    @Transactional(readOnly = true)
    public static void readOnly(Work work) throws Exception {
        work.run();
    }

    @Transactional(isolation = Isolation.SERIALIZABLE)
    public static void serializable(Work work) throws Exception {
        work.run();
    }

    @Transactional(propagation = Propagation.REQUIRES_NEW, timeout = 1)
    public static void withinASecond(Work work) throws Exception {
        work.run();
    }

    @Transactional(timeout = 1000)
    public static void withAmpleTime(Work work) throws Exception {
        work.run();
    }

    @Transactional(retries = 3)
    public static void retrying(Work work) throws Exception {
        work.run();
    }

    @Transactional(isolation = Isolation.SERIALIZABLE, retries = 100)
    public static void serializableRetrying(Work work) throws Exception {
        work.run();
    }
}
