package dev.txweave.boot.suite.shop;

import dev.txweave.boot.suite.rig.Work;
import dev.txweave.fixture.Failure;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Isolation;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;

/** Runs work under each of Spring's settings. */
@Service
public class Scopes {
    @Transactional
    public void required(Work work) throws Exception {
        work.run();
    }

    @Transactional(propagation = Propagation.SUPPORTS)
    public void supports(Work work) throws Exception {
        work.run();
    }

    @Transactional(propagation = Propagation.MANDATORY)
    public void mandatory(Work work) throws Exception {
        work.run();
    }

    @Transactional(propagation = Propagation.REQUIRES_NEW)
    public void requiresNew(Work work) throws Exception {
        work.run();
    }

    @Transactional(propagation = Propagation.NOT_SUPPORTED)
    public void notSupported(Work work) throws Exception {
        work.run();
    }

    @Transactional(propagation = Propagation.NEVER)
    public void never(Work work) throws Exception {
        work.run();
    }

    @Transactional(propagation = Propagation.NESTED)
    public void nested(Work work) throws Exception {
        work.run();
    }

    @Transactional(readOnly = true)
    public void readOnly(Work work) throws Exception {
        work.run();
    }

    @Transactional(isolation = Isolation.SERIALIZABLE)
    public void serializable(Work work) throws Exception {
        work.run();
    }

    @Transactional(timeout = 1)
    public void withinASecond(Work work) throws Exception {
        work.run();
    }

    @Transactional(timeoutString = "${shop.timeout}")
    public void withinThePlaceholder(Work work) throws Exception {
        work.run();
    }

    @Transactional(rollbackFor = IOException.class, noRollbackFor = Failure.class)
    public void rulesReversed(Work work) throws Exception {
        work.run();
    }

    @Transactional(label = "txweave.retries=2")
    public void retried(Work work) throws Exception {
        work.run();
    }

    @jakarta.transaction.Transactional
    public void jakarta(Work work) throws Exception {
        work.run();
    }

    @jakarta.transaction.Transactional(jakarta.transaction.Transactional.TxType.REQUIRES_NEW)
    public void jakartaRequiresNew(Work work) throws Exception {
        work.run();
    }

    @jakarta.transaction.Transactional(jakarta.transaction.Transactional.TxType.MANDATORY)
    public void jakartaMandatory(Work work) throws Exception {
        work.run();
    }

    @Transactional
    public <T> T returning(Callable<T> work) throws Exception {
        return work.call();
    }

    /** The object behind the proxy. A call on it is a self-call. */
    public List<Scopes> unproxied() {
        return List.of(this);
    }
}
