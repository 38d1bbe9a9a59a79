package com.example.shop;

import dev.txweave.Transactional;
import org.junit.jupiter.api.Test;

class OrdersTest {

    @Test
    void placesOrdersFromAnAnnotatedHelper() {
        Journal.tryBoth(this::placeWithNote);
    }

    @Transactional
    private void placeWithNote(String order) {
        Journal.write("test " + order);
        new Orders().place(order);
    }
}
