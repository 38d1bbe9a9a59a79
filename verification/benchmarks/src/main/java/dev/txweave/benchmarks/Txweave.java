package dev.txweave.benchmarks;

import dev.txweave.Registration;
import dev.txweave.Transactional;
import dev.txweave.Transactions;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.sql.Connection;
import java.sql.SQLException;
import javax.sql.DataSource;

/** Woven txweave, with a default manager. */
final class Txweave implements Contender {
    final DataSource dataSource;
    private final Registration registration;

    Txweave(DataSource pool) {
        JdbcTransactionManager manager = JdbcTransactionManager.create(pool);
        registration = Transactions.register(manager);
        dataSource = manager.dataSource();
    }

    @Override
    @Transactional
    public long transact(Work work) throws SQLException {
        try (Connection connection = dataSource.getConnection()) {
            return work.on(connection);
        }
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

    @Override
    public void close() {
        registration.close();
    }
}
