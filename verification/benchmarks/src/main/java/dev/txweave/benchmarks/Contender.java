package dev.txweave.benchmarks;

import java.sql.SQLException;
import javax.sql.DataSource;

/** One way of running a transaction. Each JMH fork loads only one, so calls through this interface are inlined. */
interface Contender extends AutoCloseable {
    String TXWEAVE = "txweave";
    String HAND_WRITTEN = "hand-written";
    String SPRING_ASPECTS = "spring-aspects";
    String SPRING_PROXY = "spring-proxy";
    String JDBI = "jdbi";

    static Contender named(String name, DataSource pool) {
        return switch (name) {
            case TXWEAVE -> new Txweave(pool);
            case HAND_WRITTEN -> new HandWritten(pool);
            case SPRING_ASPECTS -> new SpringAspects(pool);
            case SPRING_PROXY -> SpringProxy.over(pool);
            case JDBI -> new JdbiHandles(pool);
            default -> throw new IllegalArgumentException("There is no contender named " + name);
        };
    }

    /** Takes a connection in a new transaction, and commits the work. */
    long transact(Work work) throws SQLException;

    /** Makes so many calls that join one transaction and do nothing. */
    long join(int calls);

    @Override
    default void close() {}
}
