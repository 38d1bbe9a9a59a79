package dev.txweave.benchmarks;

import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.Savepoint;
import javax.sql.DataSource;
import net.bytebuddy.ByteBuddy;
import net.bytebuddy.implementation.StubMethod;
import net.bytebuddy.matcher.ElementMatchers;

/** A pool and a driver that do nothing, so that only the contender is timed. The missing methods are generated. */
public final class IdleDatabase {

    private IdleDatabase() {}

    /** For one thread. It remembers auto-commit, which Jdbi relies on. */
    static DataSource pool() {
        return poolOf(stub(RememberingConnection.class));
    }

    /** For several threads. It writes nothing, so any contention is the contender's. */
    static DataSource sharedPool() {
        return poolOf(stub(IdleConnection.class));
    }

    private static DataSource poolOf(IdleConnection connection) {
        IdlePool pool = stub(IdlePool.class);
        pool.connection = connection;
        return pool;
    }

    static <T> T stub(Class<T> type) {
        try {
            return new ByteBuddy()
                    .subclass(type)
                    .method(ElementMatchers.isAbstract())
                    .intercept(StubMethod.INSTANCE)
                    .make()
                    .load(IdleDatabase.class.getClassLoader())
                    .getLoaded()
                    .getConstructor()
                    .newInstance();
        } catch (ReflectiveOperationException failure) {
            throw new IllegalStateException(failure);
        }
    }

    /** Hands out one connection. */
    public abstract static class IdlePool implements DataSource {
        @SuppressWarnings("NullAway.Init")
        private Connection connection;

        @Override
        public Connection getConnection() {
            return connection;
        }
    }

    /** Always in auto-commit mode when it is borrowed. */
    public abstract static class IdleConnection implements Connection {
        private final DatabaseMetaData metaData = stub(IdleMetaData.class);
        private final Savepoint savepoint = stub(Savepoint.class);

        @Override
        public boolean getAutoCommit() {
            return true;
        }

        @Override
        public DatabaseMetaData getMetaData() {
            return metaData;
        }

        @Override
        public Savepoint setSavepoint() {
            return savepoint;
        }
    }

    /** Reports the auto-commit mode that it was given. */
    public abstract static class RememberingConnection extends IdleConnection {
        private boolean autoCommit = true;

        @Override
        public boolean getAutoCommit() {
            return autoCommit;
        }

        @Override
        public void setAutoCommit(boolean autoCommit) {
            this.autoCommit = autoCommit;
        }
    }

    /** An unknown database with savepoints. */
    public abstract static class IdleMetaData implements DatabaseMetaData {
        @Override
        public boolean supportsSavepoints() {
            return true;
        }
    }
}
