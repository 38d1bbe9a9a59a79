package dev.txweave.benchmarks;

import java.sql.SQLException;
import java.util.Arrays;
import javax.sql.DataSource;
import org.jspecify.annotations.NullMarked;

/**
 * Runs the starter and Spring's own proxy and manager in one JVM, in turns of about a millisecond. On a shared machine, forks differ by
 * far more than the contenders do, while neighbouring turns see the same machine.
 */
@NullMarked
public final class StarterInTurns {
    private static final int TURNS = 3_000;

    private interface Turn {
        long take(Contender service) throws SQLException;
    }

    private StarterInTurns() {}

    public static void main(String[] args) throws SQLException {
        report("A transaction", IdleDatabase.pool(), service -> repeat(service, Work.NOTHING, 1_000));
        report("A joined call", IdleDatabase.pool(), service -> service.join(4_000));
        report("An UPDATE on H2", Pools.h2(1), service -> repeat(service, Work.UPDATE, 200));
    }

    private static long repeat(Contender service, Work work, int times) throws SQLException {
        long sum = 0;
        for (int i = 0; i < times; i++) {
            sum += service.transact(work);
        }
        return sum;
    }

    private static void report(String work, DataSource pool, Turn turn) throws SQLException {
        Contender stock = SpringProxy.over(pool);
        try (Starter starter = new Starter(pool)) {
            compare(work + ", proxied", starter.proxied(), stock, turn);
            compare(work + ", self-called", starter.selfCalling(), stock, turn);
        }
    }

    private static void compare(String label, Contender ours, Contender stock, Turn turn) throws SQLException {
        double[] ratios = new double[TURNS];
        // The first pass only warms up.
        for (int at = 0; at < 2 * TURNS; at++) {
            ratios[at % TURNS] = (double) nanosOf(turn, ours) / nanosOf(turn, stock);
        }
        Arrays.sort(ratios);
        System.out.printf(
                "%-30s %.2f of Spring's time (quartiles %.2f and %.2f)%n",
                label, ratios[TURNS / 2], ratios[TURNS / 4], ratios[TURNS * 3 / 4]);
    }

    private static long nanosOf(Turn turn, Contender service) throws SQLException {
        long start = System.nanoTime();
        if (turn.take(service) == 0) {
            throw new IllegalStateException("The work was not done");
        }
        return System.nanoTime() - start;
    }
}
