package dev.txweave.benchmarks;

import java.sql.Connection;
import java.sql.SQLException;
import javax.sql.DataSource;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DataSourceUtils;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.aspectj.AnnotationTransactionAspect;

/** Spring's aspect at its fastest: woven at build time, with no application context and no DataSource proxy. */
final class SpringAspects implements Contender {
    private final DataSource pool;

    SpringAspects(DataSource pool) {
        this.pool = pool;
        AnnotationTransactionAspect.aspectOf().setTransactionManager(new DataSourceTransactionManager(pool));
    }

    static long onBoundConnection(DataSource pool, Work work) throws SQLException {
        Connection connection = DataSourceUtils.getConnection(pool);
        try {
            return work.on(connection);
        } finally {
            DataSourceUtils.releaseConnection(connection, pool);
        }
    }

    @Override
    @Transactional
    public long transact(Work work) throws SQLException {
        return onBoundConnection(pool, work);
    }

    @Override
    @Transactional
    public long join(int calls) {
        long sum = 0;
        for (int i = 0; i < calls; i++) {
            sum += joined(i);
        }
        return sum;
    }

    @Transactional
    public int joined(int value) {
        return value;
    }
}
