package com.example.shop;

import dev.txweave.weaving.Weaving;

public final class Main {

    private Main() {}

    public static void main(String[] args) {
        Weaving.verify("com.example.shop");
        Journal.tryBoth(new Orders());
    }
}
