package com.example.shop;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.txweave.weaving.Weaving;
import org.junit.jupiter.api.Test;

class OrdersTest {

    @Test
    void instrumentedClassesAreStillSeenAsWoven() {
        Journal.tryBoth(new Orders());

        assertEquals(2, Weaving.verify(Orders.class).size());
    }
}
