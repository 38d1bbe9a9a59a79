package dev.txweave.r2dbc;

import io.r2dbc.spi.Result;
import java.util.List;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;

/** A connection that decides, at each subscription, whether and when its statements run. */
interface Guard {

    /**
     * Guards what a driver's statement or batch has made ready.
     *
     * @param sql its texts
     * @param fetchSize as the code set it, or 0
     * @param returnsValues whether the code asked for generated values
     */
    Flux<Result> execute(Publisher<? extends Result> results, List<String> sql, int fetchSize, boolean returnsValues);
}
