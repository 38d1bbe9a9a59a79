package dev.txweave.benchmarks;

import java.sql.SQLException;

/**
 * Times two contenders in one JVM, in turns of about a millisecond. On a shared machine, forks differ by more than
 * close contenders do, while neighbouring turns see the same machine.
 *
 * @param ratio the median of the first contender's time over the second's
 * @param firstNanos the first contender's median time for a turn
 * @param secondNanos the same for the second
 */
record Turns(double ratio, double firstNanos, double secondNanos) {

    /** One turn's work. It returns zero only if it has done none. */
    interface Turn {
        long take(Contender contender) throws SQLException;
    }

    static Turn transactions(Work work, int count) {
        return contender -> {
            long sum = 0;
            for (int i = 0; i < count; i++) {
                sum += contender.transact(work);
            }
            return sum;
        };
    }

    /** Takes twice so many pairs of turns, and the first half only warms up. */
    static Turns take(int pairs, Turn turn, Contender first, Contender second) throws SQLException {
        double[] ratios = new double[pairs];
        double[] firsts = new double[pairs];
        double[] seconds = new double[pairs];
        for (int pair = 0; pair < 2 * pairs; pair++) {
            int at = pair % pairs;
            firsts[at] = nanosOf(turn, first);
            seconds[at] = nanosOf(turn, second);
            ratios[at] = firsts[at] / seconds[at];
        }
        return new Turns(Median.of(ratios), Median.of(firsts), Median.of(seconds));
    }

    private static double nanosOf(Turn turn, Contender contender) throws SQLException {
        long start = System.nanoTime();
        if (turn.take(contender) == 0) {
            throw new IllegalStateException("The work was not done");
        }
        return (double) (System.nanoTime() - start);
    }
}
