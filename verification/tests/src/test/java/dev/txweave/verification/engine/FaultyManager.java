package dev.txweave.verification.engine;

import dev.txweave.TransactionManager;
import dev.txweave.jdbc.JdbcBackend;
import dev.txweave.spi.BackendSavepoint;
import dev.txweave.spi.BackendTransaction;
import dev.txweave.spi.CommitFailedException;
import dev.txweave.spi.TransactionContext;
import java.util.HashMap;
import java.util.Map;
import javax.sql.DataSource;

/** A back end on top of the real JDBC one, in which the next call of a given name fails. */
final class FaultyManager extends TransactionManager {
    final DataSource dataSource;
    private final Map<String, Exception> faults;

    private FaultyManager(JdbcBackend jdbc, Map<String, Exception> faults) {
        super(context -> new Faulty(jdbc, context, faults), new Options());
        this.faults = faults;
        dataSource = jdbc.dataSource(() -> currentTransaction() instanceof Faulty faulty ? faulty.real : null);
    }

    static FaultyManager over(DataSource pool) {
        return new FaultyManager(new JdbcBackend(pool, null, true), new HashMap<>());
    }

    void failNext(String call, Exception failure) {
        faults.put(call, failure);
    }

    private static final class Options extends Builder<Options> {
        @Override
        protected Options self() {
            return this;
        }
    }

    private static final class Faulty implements BackendTransaction {
        private final BackendTransaction real;
        private final Map<String, Exception> faults;

        Faulty(JdbcBackend jdbc, TransactionContext context, Map<String, Exception> faults) {
            this.faults = faults;
            reach("begin");
            real = jdbc.begin(context);
        }

        @SuppressWarnings("unchecked")
        private <X extends Exception> void reach(String call) throws X {
            Exception failure = faults.remove(call);
            if (failure != null) {
                throw (X) failure;
            }
        }

        @Override
        public void commit() throws CommitFailedException {
            reach("commit");
            real.commit();
        }

        @Override
        public void rollback() throws Exception {
            reach("rollback");
            real.rollback();
        }

        @Override
        public void release() throws Exception {
            real.release();
            reach("release");
        }

        @Override
        public Throwable abortCause() {
            return real.abortCause();
        }

        @Override
        public void flush() {
            reach("flush");
        }

        @Override
        public void suspend() throws Exception {
            reach("suspend");
            real.suspend();
        }

        @Override
        public void resume() throws Exception {
            real.resume();
            reach("resume");
        }

        @Override
        public BackendSavepoint createSavepoint(int depth) throws Exception {
            reach("createSavepoint");
            BackendSavepoint savepoint = real.createSavepoint(depth);
            return new BackendSavepoint() {
                @Override
                public void rollback() throws Exception {
                    reach("rollbackToSavepoint");
                    savepoint.rollback();
                }

                @Override
                public void release() throws Exception {
                    reach("releaseSavepoint");
                    savepoint.release();
                }
            };
        }
    }
}
