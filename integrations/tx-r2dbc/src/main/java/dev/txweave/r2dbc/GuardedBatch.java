package dev.txweave.r2dbc;

import io.r2dbc.spi.Batch;
import io.r2dbc.spi.Result;
import java.util.ArrayList;
import java.util.List;
import reactor.core.publisher.Flux;

/** A driver's batch, which runs through its connection's guard. */
final class GuardedBatch implements Batch {
    private final Guard guard;
    private final List<String> texts = new ArrayList<>();
    private Batch delegate;
    private boolean executed;

    GuardedBatch(Guard guard) {
        this.guard = guard;
        delegate = guard.delegate().createBatch();
    }

    @Override
    public Batch add(String sql) {
        if (executed) {
            // That run may still be waiting for its turn, and the driver reads its texts only then.
            delegate = guard.delegate().createBatch();
            texts.forEach(delegate::add);
            executed = false;
        }
        delegate.add(sql);
        texts.add(sql);
        return this;
    }

    @Override
    public Flux<Result> execute() {
        executed = true;
        return guard.execute(delegate.execute(), new Command(List.copyOf(texts), false, false, texts.size() > 1));
    }
}
