package dev.txweave.boot.ours;

import dev.txweave.Propagation;
import dev.txweave.Transactional;
import dev.txweave.boot.suite.rig.Work;

/** Runs work under txweave's own annotation. */
class Ours {
    @Transactional
    public void required(Work work) throws Exception {
        work.run();
    }

    @Transactional(propagation = Propagation.REQUIRES_NEW)
    public void requiresNew(Work work) throws Exception {
        work.run();
    }

    @Transactional(propagation = Propagation.NESTED)
    public void nested(Work work) throws Exception {
        work.run();
    }

    @Transactional(retries = 2)
    public void retried(Work work) throws Exception {
        work.run();
    }

    @Transactional(readOnly = true)
    public void readOnly(Work work) throws Exception {
        work.run();
    }

    @Transactional("archive")
    public void inArchive(Work work) throws Exception {
        work.run();
    }
}
