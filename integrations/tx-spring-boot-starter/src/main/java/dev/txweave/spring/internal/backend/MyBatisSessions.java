package dev.txweave.spring.internal.backend;

import java.util.List;
import org.apache.ibatis.session.SqlSession;
import org.mybatis.spring.SqlSessionHolder;
import org.slf4j.LoggerFactory;
import org.springframework.dao.support.DataAccessUtils;
import org.springframework.dao.support.PersistenceExceptionTranslator;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.util.ClassUtils;

/** mybatis-spring knows nothing of savepoints, so its batches and its cache would cross them in both directions. */
final class MyBatisSessions {
    private static final boolean PRESENT =
            ClassUtils.isPresent("org.mybatis.spring.SqlSessionHolder", MyBatisSessions.class.getClassLoader());

    private MyBatisSessions() {}

    /** Sends the batches that wait. */
    static void flush() {
        if (PRESENT) {
            Linked.flush();
        }
    }

    /** Empties the sessions just before a rollback to a savepoint, which undoes the batches that this sends. */
    static void forget() {
        if (PRESENT) {
            Linked.forget();
        }
    }

    private static final class Linked {
        static void flush() {
            for (Object resource : bound()) {
                if (resource instanceof SqlSessionHolder holder) {
                    try {
                        holder.getSqlSession().flushStatements();
                    } catch (RuntimeException failure) {
                        PersistenceExceptionTranslator translator = holder.getPersistenceExceptionTranslator();
                        throw translator == null ? failure : DataAccessUtils.translateIfNecessary(failure, translator);
                    }
                }
            }
        }

        static void forget() {
            for (Object resource : bound()) {
                if (resource instanceof SqlSessionHolder holder) {
                    SqlSession session = holder.getSqlSession();
                    try {
                        session.flushStatements();
                    } catch (RuntimeException undoneAnyway) {
                        LoggerFactory.getLogger("dev.txweave")
                                .debug("A batch that is rolled back failed", undoneAnyway);
                    }
                    session.clearCache();
                }
            }
        }

        private static List<Object> bound() {
            return List.copyOf(
                    TransactionSynchronizationManager.getResourceMap().values());
        }
    }
}
