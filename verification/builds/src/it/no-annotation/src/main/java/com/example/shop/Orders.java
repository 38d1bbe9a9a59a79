package com.example.shop;

import dev.txweave.Propagation;
import dev.txweave.TransactionDefinition;

final class Orders implements Journal.Desk {
    private static final TransactionDefinition AUDIT = TransactionDefinition.builder()
            .propagation(Propagation.REQUIRES_NEW)
            .build();

    @Override
    public void place(String order) {
        Journal.MANAGER.run(TransactionDefinition.DEFAULT, outer -> {
            Journal.MANAGER.run(AUDIT, inner -> Journal.write("audit " + order));
            Journal.book(order);
        });
    }
}
