package com.example.shop;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.net.http.HttpResponse;
import org.junit.jupiter.api.Test;

/** The shop has twelve units, so those sold and those in stock must add up to that. */
class ShopIT {
    @Test
    void theBooksStayRight() throws Exception {
        try (RunningShop shop = new RunningShop()) {
            assertTrue(shop.startUpLog().contains("com.example.shop.Shop.sell (self-called)"), shop.startUpLog());

            assertEquals(200, shop.post("/orders/tea/4").statusCode());
            assertEquals("4 sold, 8 in stock", shop.books());

            assertEquals(409, shop.post("/orders/tea/7").statusCode());
            assertEquals("4 sold, 8 in stock", shop.books());

            HttpResponse<String> gift = shop.post("/gifts/tea");
            assertEquals(409, gift.statusCode());
            assertTrue(gift.body().contains("rollback() is refused"), gift.body());
            assertEquals("4 sold, 8 in stock", shop.books());
        }
    }

    @Test
    void inSpringAloneTheyDoNot() throws Exception {
        try (RunningShop shop = new RunningShop("--txweave.enabled=false")) {
            assertEquals(409, shop.post("/orders/tea/11").statusCode());
            assertEquals("11 sold, 12 in stock", shop.books());

            assertEquals(200, shop.post("/gifts/tea").statusCode());
            assertEquals("11 sold, 11 in stock", shop.books());
        }
    }
}
