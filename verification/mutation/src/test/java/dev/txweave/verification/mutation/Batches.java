package dev.txweave.verification.mutation;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import org.pitest.classpath.CodeSource;
import org.pitest.mutationtest.build.MutationGrouper;
import org.pitest.mutationtest.build.MutationGrouperFactory;
import org.pitest.mutationtest.engine.MutationDetails;

/** Lets the mutants of several classes share a JVM, since starting one costs more than most classes' mutants do. */
final class Batches implements MutationGrouperFactory {
    private static final int SIZE = 100;

    /** A mutant of these can leave a registration or a cached answer behind, to fail the tests of other classes. */
    private static final Set<String> WITH_GLOBAL_STATE = Set.of(
            "ManagerRegistry.java",
            "Registration.java",
            "Transactions.java",
            "Events.java",
            "Callbacks.java",
            "FailedResults.java",
            "DriverMethod.java");

    @Override
    public MutationGrouper makeFactory(Properties properties, CodeSource code, int threads, int unitSize) {
        return (classes, mutants) -> batches(mutants);
    }

    private static List<List<MutationDetails>> batches(Collection<MutationDetails> mutants) {
        List<MutationDetails> sorted = mutants.stream()
                .sorted(Comparator.comparing(MutationDetails::getFilename))
                .toList();
        List<List<MutationDetails>> batches = new ArrayList<>();
        String previous = "";
        for (MutationDetails mutant : sorted) {
            String file = mutant.getFilename();
            boolean apart = !file.equals(previous)
                    && (WITH_GLOBAL_STATE.contains(previous) || WITH_GLOBAL_STATE.contains(file));
            if (batches.isEmpty() || batches.get(batches.size() - 1).size() == SIZE || apart) {
                batches.add(new ArrayList<>());
            }
            batches.get(batches.size() - 1).add(mutant);
            previous = file;
        }
        return batches;
    }

    @Override
    public String description() {
        return "Mutants in batches";
    }
}
