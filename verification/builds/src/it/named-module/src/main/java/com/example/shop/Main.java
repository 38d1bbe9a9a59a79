package com.example.shop;

import dev.txweave.weaving.Weaving;

public final class Main {

    private Main() {}

    public static void main(String[] args) {
        int woven = Weaving.verify("com.example.shop").size();
        Module module = Main.class.getModule();
        boolean open = module.isOpen("com.example.shop", Weaving.class.getModule());
        Journal.write(module + ", open " + open + ", " + woven + " woven");
        Journal.tryBoth(new Orders());
    }
}
