package com.example.reactive;

import dev.txweave.Propagation;
import dev.txweave.Transactional;
import io.r2dbc.spi.ConnectionFactory;
import java.util.List;
import org.springframework.r2dbc.core.DatabaseClient;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Sells seats. A party gets all of its seats or none, and every request is on record. */
public final class BoxOffice {
    private final DatabaseClient client;

    /** Takes the manager's connection factory, not the pool. */
    public BoxOffice(ConnectionFactory connections) {
        client = DatabaseClient.create(connections);
    }

    // docs:begin reactive-method
    @Transactional
    public Mono<Void> book(String guest, List<Integer> seats, Mono<Void> payment) {
        return note(guest)
                .thenMany(Flux.fromIterable(seats))
                .concatMap(seat -> take(seat, guest))
                .then(payment);
    }
    // docs:end

    /** Read-only, so its rows stream. */
    @Transactional(readOnly = true)
    public Flux<Integer> freeSeats() {
        return client.sql("select id from seat where guest is null order by id")
                .mapValue(Integer.class)
                .all();
    }

    /** Private and self-called, and still a transaction of its own. */
    @Transactional(propagation = Propagation.REQUIRES_NEW)
    private Mono<Void> note(String guest) {
        return client.sql("insert into request(guest) values (:guest)")
                .bind("guest", guest)
                .then();
    }

    private Mono<Void> take(int seat, String guest) {
        return client.sql("update seat set guest = :guest where id = :seat and guest is null")
                .bind("guest", guest)
                .bind("seat", seat)
                .fetch()
                .rowsUpdated()
                .flatMap(taken -> taken == 1 ? Mono.empty() : Mono.error(new SeatTakenException(seat)));
    }
}
