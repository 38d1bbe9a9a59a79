package com.example.reactive;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.txweave.Registration;
import dev.txweave.Transactions;
import dev.txweave.r2dbc.R2dbcTransactionManager;
import dev.txweave.weaving.Weaving;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

class BoxOfficeTest {
    private final Hall hall = new Hall();
    private final R2dbcTransactionManager manager = R2dbcTransactionManager.create(hall.pool);
    private final Registration registration = Transactions.register(manager);
    private final BoxOffice office = new BoxOffice(manager.connectionFactory());

    @AfterEach
    void close() {
        registration.close();
        hall.close();
    }

    @Test
    void everyAnnotationTakesEffect() {
        assertEquals(3, Weaving.verify(BoxOffice.class).size());
    }

    @Test
    void aPartyGetsAllItsSeatsOrNoneAndEachRequestIsOnRecord() {
        office.book("alice", List.of(1, 2), Mono.empty()).block();
        Mono<Void> overlapping = office.book("bob", List.of(3, 2), Mono.empty());

        assertInstanceOf(
                SeatTakenException.class,
                assertThrows(RuntimeException.class, overlapping::block).getCause());
        assertEquals(List.of("1 alice", "2 alice"), hall.sold());
        assertEquals(List.of("alice", "bob"), hall.requests());
        assertEquals(List.of(3, 4, 5), office.freeSeats().collectList().block());
    }

    @Test
    void aCancelledBookingFreesItsSeats() {
        Sinks.Empty<Void> paying = Sinks.empty();
        Mono<Void> payment = Mono.<Void>never().doOnRequest(demand -> paying.tryEmitEmpty());

        office.book("carol", List.of(4, 5), payment)
                .takeUntilOther(paying.asMono())
                .block();
        office.book("dave", List.of(5), Mono.empty()).block();

        assertEquals(List.of("5 dave"), hall.sold());
        assertEquals(List.of("carol", "dave"), hall.requests());
    }
}
