package dev.txweave.r2dbc;

import io.r2dbc.spi.Connection;
import io.r2dbc.spi.Result;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;

/** A connection that decides, at each subscription, whether and when its statements run. */
interface Guard {

    /** Guards what a driver's statement or batch has made ready. */
    Flux<Result> execute(Publisher<? extends Result> results, Command command);

    /** The connection that makes the driver's statements and batches. */
    Connection delegate();
}
