package dev.txweave.internal.callbacks;

import dev.txweave.TransactionSynchronization;
import java.util.List;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/** One pass over a list of callbacks, in order. It takes in those that are added to the list on the way. */
final class CallbackQueue {

    /** A registered synchronization. */
    static final class Entry implements Comparable<Entry> {
        final TransactionSynchronization callback;
        final int sequence;
        private final int order;

        /** Whether the work that registered it was rolled back to a savepoint. */
        boolean undone;

        Entry(TransactionSynchronization callback, int sequence) {
            this.callback = callback;
            this.sequence = sequence;
            this.order = callback.order();
        }

        @Override
        public int compareTo(Entry other) {
            return order != other.order
                    ? Integer.compare(order, other.order)
                    : Integer.compare(sequence, other.sequence);
        }
    }

    private final List<Entry> source;
    private final PriorityQueue<Entry> waiting = new PriorityQueue<>(2);
    private int taken;

    CallbackQueue(List<Entry> source) {
        this.source = source;
    }

    @Nullable
    Entry next() {
        while (taken < source.size()) {
            waiting.add(source.get(taken++));
        }
        return waiting.poll();
    }
}
