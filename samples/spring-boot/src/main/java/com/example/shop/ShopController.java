package com.example.shop;

import org.springframework.dao.DataAccessException;
import org.springframework.http.HttpStatus;
import org.springframework.transaction.TransactionException;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

@RestController
class ShopController {
    private final Shop shop;

    ShopController(Shop shop) {
        this.shop = shop;
    }

    @PostMapping("/orders/{item}/{units}")
    void order(@PathVariable String item, @PathVariable int units) {
        shop.order(item, units);
    }

    @PostMapping("/gifts/{item}")
    void orderWithGift(@PathVariable String item) {
        shop.sellWithGift(item);
    }

    @GetMapping("/books")
    String books() {
        return shop.books();
    }

    @ExceptionHandler({DataAccessException.class, TransactionException.class})
    @ResponseStatus(HttpStatus.CONFLICT)
    String refused(RuntimeException failure) {
        return failure.getMessage();
    }
}
