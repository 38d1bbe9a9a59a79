package dev.txweave.benchmarks;

import java.sql.SQLException;
import org.springframework.transaction.annotation.Transactional;

/** Where {@link SpringProxy} gets its annotations from. */
interface SpringProxyService {

    @Transactional
    long transact(Work work) throws SQLException;

    @Transactional
    long join(int calls);

    @Transactional
    int joined(int value);
}
