package dev.txweave.jta;

import java.io.PrintWriter;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.SQLException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.logging.Logger;
import javax.sql.XAConnection;
import javax.sql.XADataSource;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import javax.transaction.xa.Xid;
import org.h2.jdbcx.JdbcDataSource;

/** H2's XA driver, with a way to step in before a call on its XA resources. The pool needs it to be public. */
public final class FaultyH2 implements XADataSource {
    private static final Map<String, Fault> FAULTS = new ConcurrentHashMap<>();

    private final JdbcDataSource h2 = new JdbcDataSource();

    interface Fault {
        void before(XAResource real, Xid xid) throws Exception;
    }

    static void before(String url, String method, Fault fault) {
        FAULTS.put(url + method, fault);
    }

    /** Rolls the branch back, and answers with an XA error. */
    static Fault rollingBack(int errorCode, Throwable cause) {
        return (real, xid) -> {
            real.rollback(xid);
            XAException answer = new XAException(errorCode);
            answer.initCause(cause);
            throw answer;
        };
    }

    static void reset() {
        FAULTS.clear();
    }

    public void setUrl(String url) {
        h2.setURL(url);
    }

    @Override
    public XAConnection getXAConnection() throws SQLException {
        XAConnection connection = h2.getXAConnection();
        XAResource real = connection.getXAResource();
        XAResource faulty = proxy(XAResource.class, (proxy, method, arguments) -> {
            Fault fault = FAULTS.remove(h2.getURL() + method.getName());
            if (fault != null) {
                fault.before(real, (Xid) arguments[0]);
            }
            return call(real, method, arguments);
        });
        return proxy(
                XAConnection.class,
                (proxy, method, arguments) ->
                        method.getName().equals("getXAResource") ? faulty : call(connection, method, arguments));
    }

    static <T> T proxy(Class<T> type, InvocationHandler handler) {
        return type.cast(Proxy.newProxyInstance(FaultyH2.class.getClassLoader(), new Class<?>[] {type}, handler));
    }

    static Object call(Object target, Method method, Object[] arguments) throws Throwable {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException wrapper) {
            throw wrapper.getCause();
        }
    }

    @Override
    public XAConnection getXAConnection(String user, String password) throws SQLException {
        return getXAConnection();
    }

    @Override
    public PrintWriter getLogWriter() {
        return h2.getLogWriter();
    }

    @Override
    public void setLogWriter(PrintWriter out) {
        h2.setLogWriter(out);
    }

    @Override
    public void setLoginTimeout(int seconds) {
        h2.setLoginTimeout(seconds);
    }

    @Override
    public int getLoginTimeout() {
        return h2.getLoginTimeout();
    }

    @Override
    public Logger getParentLogger() {
        return h2.getParentLogger();
    }
}
