package dev.txweave.benchmarks;

import java.util.Arrays;
import java.util.List;

/** The middle value, or the higher of the two in the middle. */
final class Median {
    private Median() {}

    static double of(double[] values) {
        return Arrays.stream(values).sorted().toArray()[values.length / 2];
    }

    static double of(List<Double> values) {
        return of(values.stream().mapToDouble(Double::doubleValue).toArray());
    }
}
