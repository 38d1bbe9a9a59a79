package dev.txweave.jta;

import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;

/** A driver's XA resource, whose errors get the codes that make a coordinator act rightly. */
final class CorrectedXaResource implements XAResource {
    private final XAResource driver;

    CorrectedXaResource(XAResource driver) {
        this.driver = driver;
    }

    /** With no code, Narayana records a heuristic outcome, and recovery leaves the branch in doubt for good. */
    @Override
    public int prepare(Xid xid) throws XAException {
        try {
            return driver.prepare(xid);
        } catch (XAException error) {
            throw error.errorCode == XaErrors.NO_CODE ? recoded(error, XAException.XAER_RMFAIL) : error;
        }
    }

    @Override
    public void commit(Xid xid, boolean onePhase) throws XAException {
        try {
            driver.commit(xid, onePhase);
        } catch (XAException error) {
            throw onePhase ? ofOnePhase(error) : ofSecondPhase(error);
        } catch (RuntimeException failure) {
            throw withCode(XAException.XAER_RMFAIL, failure.toString(), failure);
        }
    }

    @Override
    public void rollback(Xid xid) throws XAException {
        try {
            driver.rollback(xid);
        } catch (XAException error) {
            throw ofSecondPhase(error);
        }
    }

    private static XAException ofOnePhase(XAException error) {
        if (error.errorCode == XaErrors.NO_CODE || error.errorCode == XAException.XAER_RMFAIL) {
            return recoded(error, XaErrors.isRefusal(error) ? XAException.XA_RBROLLBACK : XAException.XAER_RMFAIL);
        }
        return XaErrors.claimsRollbackWithoutProof(error) ? recoded(error, XAException.XAER_RMFAIL) : error;
    }

    /** Only XAER_RMFAIL keeps the decision in force, for recovery to carry out. */
    private static XAException ofSecondPhase(XAException error) {
        boolean vague = error.errorCode == XaErrors.NO_CODE || XaErrors.isFailureCode(error);
        return vague && XaErrors.isInterruption(error) ? recoded(error, XAException.XAER_RMFAIL) : error;
    }

    private static XAException recoded(XAException error, int code) {
        if (error.errorCode == code) {
            return error;
        }
        Throwable cause = error.getCause();
        return withCode(code, String.valueOf(error.getMessage()), cause != null ? cause : error);
    }

    private static XAException withCode(int code, String message, Throwable cause) {
        XAException error = new XAException(message);
        error.errorCode = code;
        error.initCause(cause);
        return error;
    }

    @Override
    public void start(Xid xid, int flags) throws XAException {
        driver.start(xid, flags);
    }

    @Override
    public void end(Xid xid, int flags) throws XAException {
        driver.end(xid, flags);
    }

    @Override
    public void forget(Xid xid) throws XAException {
        driver.forget(xid);
    }

    @Override
    public Xid[] recover(int flags) throws XAException {
        return driver.recover(flags);
    }

    @Override
    public boolean isSameRM(XAResource other) throws XAException {
        return driver.isSameRM(other instanceof CorrectedXaResource corrected ? corrected.driver : other);
    }

    @Override
    public int getTransactionTimeout() throws XAException {
        return driver.getTransactionTimeout();
    }

    @Override
    public boolean setTransactionTimeout(int seconds) throws XAException {
        return driver.setTransactionTimeout(seconds);
    }

    @Override
    public String toString() {
        return driver.toString();
    }
}
