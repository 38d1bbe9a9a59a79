package com.example.service;

import static dev.txweave.verification.weaving.Database.write;
import static dev.txweave.verification.weaving.Database.writeAndFail;

/** Has no annotation. Its transactions come from {@link com.example.ServiceTransactions}. */
public class Stock {
    public void getAndWrite() {
        write("refused");
    }

    public void reserve() {
        onReservedEvent();
        writeAndFail();
    }

    void onReservedEvent() {
        write("event");
    }
}
