package dev.txweave.benchmarks;

import dev.txweave.Transactional;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** A method that is not transactional, but is advised because it could override one that is. */
@State(Scope.Thread)
public class Unannotated {
    private final Touched touched = new Touched();
    private final Untouched untouched = new Untouched();
    private int value = 1;

    interface Service {
        @Transactional
        void save();
    }

    static class Touched implements Service {
        @Override
        public void save() {}

        public int twice(int value) {
            return value * 2;
        }
    }

    static class Untouched {
        public int twice(int value) {
            return value * 2;
        }
    }

    @Benchmark
    public int touched() {
        return touched.twice(value++);
    }

    @Benchmark
    public int untouched() {
        return untouched.twice(value++);
    }
}
