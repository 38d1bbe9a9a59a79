package dev.txweave.benchmarks;

import java.sql.SQLException;
import javax.sql.DataSource;
import org.jspecify.annotations.NullMarked;

/** Runs the starter against Spring's own proxy and manager, in {@link Turns}. */
@NullMarked
public final class StarterInTurns {
    private static final int PAIRS = 3_000;

    private StarterInTurns() {}

    public static void main(String[] args) throws SQLException {
        report("A transaction", IdleDatabase.pool(), Turns.transactions(Work.NOTHING, 1_000));
        report("A joined call", IdleDatabase.pool(), service -> service.join(4_000));
        report("An UPDATE on H2", Pools.h2(1), Turns.transactions(Work.UPDATE, 200));
    }

    private static void report(String work, DataSource pool, Turns.Turn turn) throws SQLException {
        Contender stock = SpringProxy.over(pool);
        try (Starter starter = new Starter(pool)) {
            print(work + ", proxied", Turns.take(PAIRS, turn, starter.proxied(), stock));
            print(work + ", self-called", Turns.take(PAIRS, turn, starter.selfCalling(), stock));
        }
    }

    private static void print(String label, Turns turns) {
        System.out.printf("%-30s %.2f of Spring's time%n", label, turns.ratio());
    }
}
