package com.example.reactive;

import dev.txweave.Transactions;
import dev.txweave.r2dbc.R2dbcTransactionManager;
import dev.txweave.weaving.Weaving;
import java.time.Duration;
import java.util.List;
import reactor.core.publisher.Mono;

public final class Demo {

    private Demo() {}

    public static void main(String[] args) {
        try (Hall hall = new Hall()) {
            // docs:begin reactive-setup
            R2dbcTransactionManager manager = R2dbcTransactionManager.create(hall.pool);
            Transactions.register(manager);
            BoxOffice office = new BoxOffice(manager.connectionFactory());
            // docs:end
            Weaving.verify("com.example.reactive");

            show("1. A booking commits", office.book("alice", List.of(1, 2), Mono.empty()), hall);
            show("2. One seat is taken, so none is booked", office.book("bob", List.of(3, 2), Mono.empty()), hall);
            show(
                    "3. The caller gives up on a payment that never comes, which rolls back",
                    office.book("carol", List.of(4, 5), Mono.never()).timeout(Duration.ofSeconds(1)),
                    hall);

            System.out.println("\nFree: " + office.freeSeats().collectList().block());
            System.out.println("Requests: " + hall.requests());
        }
    }

    private static void show(String title, Mono<Void> booking, Hall hall) {
        System.out.println("\n" + title);
        booking.doOnError(failure ->
                        System.out.println("Failed: " + failure.getClass().getSimpleName()))
                .onErrorComplete()
                .block();
        System.out.println("Sold: " + hall.sold());
    }
}
