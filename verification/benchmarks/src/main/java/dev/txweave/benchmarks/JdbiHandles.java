package dev.txweave.benchmarks;

import java.sql.SQLException;
import javax.sql.DataSource;
import org.jdbi.v3.core.Jdbi;

/** Jdbi's {@code inTransaction}, around plain JDBC rather than Jdbi's statements. */
final class JdbiHandles implements Contender {
    private final Jdbi jdbi;

    JdbiHandles(DataSource pool) {
        jdbi = Jdbi.create(pool);
    }

    @Override
    public long transact(Work work) throws SQLException {
        return jdbi.inTransaction(handle -> work.on(handle.getConnection()));
    }

    @Override
    public long join(int calls) {
        return jdbi.inTransaction(outer -> {
            long sum = 0;
            for (int i = 0; i < calls; i++) {
                int value = i;
                sum += jdbi.inTransaction(inner -> value);
            }
            return sum;
        });
    }
}
