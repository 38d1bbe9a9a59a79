package dev.txweave.benchmarks;

import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import javax.sql.DataSource;

/** txweave against one peer on the same pool, in {@link Turns}. Each duel has a JVM of its own, and is repeated. */
public final class Duels {
    private static final List<Duel> ALL = List.of(
            new Duel(Task.TRANSACTION, Contender.SPRING_ASPECTS),
            new Duel(Task.TRANSACTION, Contender.SPRING_PROXY),
            new Duel(Task.TRANSACTION, Contender.JDBI),
            new Duel(Task.JOINED, Contender.SPRING_ASPECTS),
            new Duel(Task.UPDATE, Contender.HAND_WRITTEN),
            new Duel(Task.UPDATE, Contender.SPRING_ASPECTS),
            new Duel(Task.READ, Contender.HAND_WRITTEN));

    private record Duel(Task task, String peer) {}

    private enum Task {
        TRANSACTION(1_000),
        JOINED(5_000),
        UPDATE(200),
        READ(10);

        final int callsPerTurn;

        Task(int callsPerTurn) {
            this.callsPerTurn = callsPerTurn;
        }

        DataSource pool() throws SQLException {
            return this == UPDATE ? Pools.h2(1) : this == READ ? Pools.h2(1_000) : IdleDatabase.pool();
        }

        Turns.Turn turn() {
            return switch (this) {
                case TRANSACTION -> Turns.transactions(Work.NOTHING, callsPerTurn);
                case JOINED -> contender -> contender.join(callsPerTurn);
                case UPDATE -> Turns.transactions(Work.UPDATE, callsPerTurn);
                case READ -> Turns.transactions(Work.READ_ALL, callsPerTurn);
            };
        }
    }

    private Duels() {}

    static void report(int rounds, int pairs) throws IOException, InterruptedException {
        for (Duel duel : ALL) {
            List<Turns> runs = new ArrayList<>();
            for (int round = 0; round < rounds; round++) {
                runs.add(inFreshJvm(duel, pairs));
            }
            runs.sort(Comparator.comparingDouble(Turns::ratio));
            Turns median = runs.get(rounds / 2);
            System.out.printf(
                    "%-12s txweave %,8.1f ns, %-14s %,8.1f ns, ratio %.3f (%.3f to %.3f)%n",
                    duel.task().name().toLowerCase(Locale.ROOT),
                    median.firstNanos(),
                    duel.peer(),
                    median.secondNanos(),
                    median.ratio(),
                    runs.get(0).ratio(),
                    runs.get(rounds - 1).ratio());
        }
    }

    private static Turns inFreshJvm(Duel duel, int pairs) throws IOException, InterruptedException {
        List<String> arguments = new ArrayList<>(List.of(Jvm.steadyHeap()));
        arguments.addAll(List.of("-cp", System.getProperty("java.class.path"), Duels.class.getName()));
        arguments.addAll(List.of(duel.task().name(), duel.peer(), String.valueOf(pairs)));
        String[] figures = Jvm.run(arguments.toArray(String[]::new)).split(" ", -1);
        return new Turns(
                Double.parseDouble(figures[0]), Double.parseDouble(figures[1]), Double.parseDouble(figures[2]));
    }

    /** Takes the task, the peer and the number of pairs. Prints the ratio, and each one's nanoseconds for a call. */
    public static void main(String[] args) throws SQLException {
        Task task = Task.valueOf(args[0]);
        DataSource pool = task.pool();
        try (Contender ours = new Txweave(pool);
                Contender peer = Contender.named(args[1], pool)) {
            Turns turns = Turns.take(Integer.parseInt(args[2]), task.turn(), ours, peer);
            System.out.println(turns.ratio() + " " + turns.firstNanos() / task.callsPerTurn + " "
                    + turns.secondNanos() / task.callsPerTurn);
        }
    }
}
