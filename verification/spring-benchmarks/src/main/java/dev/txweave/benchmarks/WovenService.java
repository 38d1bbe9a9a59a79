package dev.txweave.benchmarks;

import java.sql.SQLException;
import javax.sql.DataSource;

/** The twin of {@link SpringProxy}, woven for the starter. */
class WovenService implements Contender, SpringProxyService {
    private final DataSource pool;

    /** Its proxy, or itself for calls that only weaving reaches. */
    WovenService self = this;

    WovenService(DataSource pool) {
        this.pool = pool;
    }

    @Override
    public long transact(Work work) throws SQLException {
        return SpringAspects.onBoundConnection(pool, work);
    }

    @Override
    public long join(int calls) {
        long sum = 0;
        for (int i = 0; i < calls; i++) {
            sum += self.joined(i);
        }
        return sum;
    }

    @Override
    public int joined(int value) {
        return value;
    }
}
