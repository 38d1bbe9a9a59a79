package com.example.shop;

import dev.txweave.Transactional;
import org.slf4j.event.Level;

final class Orders implements Journal.Desk {

    @Override
    public void place(String order) {
        place(order, Level.INFO);
    }

    @Transactional
    void place(String order, Level level, Level... others) {
        Journal.write(level.getClass().getName());
        Journal.book(order);
    }
}
