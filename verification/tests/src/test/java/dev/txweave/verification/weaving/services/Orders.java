package dev.txweave.verification.weaving.services;

import static dev.txweave.Propagation.REQUIRES_NEW;
import static dev.txweave.verification.weaving.Database.write;
import static dev.txweave.verification.weaving.Database.writeAndFail;

import dev.txweave.Transactional;

/** Transactional by the rules of NameRulesTest, which name this package. */
public class Orders implements Runnable {
    public void getOrder() {
        writeAndFail();
    }

    public void getAndLock() {
        writeAndFail();
    }

    public void onPaidEvent() {
        writeAndFail();
    }

    public void onPaid() {
        writeAndFail();
    }

    public int place() {
        write("placed");
        return 1000;
    }

    @Override
    public void run() {
        writeAndFail();
    }

    @Transactional(label = "annotation", propagation = REQUIRES_NEW)
    public void getAnnotated() {
        writeAndFail();
    }

    public void contested() {
        write("contested");
    }

    public static void utility() {
        new Orders().helper();
    }

    private void helper() {
        writeAndFail();
    }
}
