package dev.txweave.r2dbc;

import io.r2dbc.spi.Batch;
import io.r2dbc.spi.Result;
import java.util.ArrayList;
import java.util.List;
import reactor.core.publisher.Flux;

/** A driver's batch, which runs through its connection's guard. */
final class GuardedBatch implements Batch {
    private final Guard guard;
    private final Batch delegate;
    private final List<String> texts = new ArrayList<>();

    GuardedBatch(Guard guard, Batch delegate) {
        this.guard = guard;
        this.delegate = delegate;
    }

    @Override
    public Batch add(String sql) {
        delegate.add(sql);
        texts.add(sql);
        return this;
    }

    @Override
    public Flux<Result> execute() {
        return guard.execute(delegate.execute(), new Command(List.copyOf(texts), false, false, texts.size() > 1));
    }
}
