package com.example.shop;

import dev.txweave.Propagation;
import dev.txweave.Transactional;

final class Orders implements Journal.Desk {

    @Override
    @Transactional
    public void place(String order) {
        audit(order);
        Journal.book(order);
    }

    @Transactional(propagation = Propagation.REQUIRES_NEW)
    private void audit(String order) {
        Journal.write("audit " + order);
    }
}
