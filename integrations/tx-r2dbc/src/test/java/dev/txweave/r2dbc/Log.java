package dev.txweave.r2dbc;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;

/** What slf4j-simple writes. */
final class Log {
    private static final ByteArrayOutputStream WRITTEN = new ByteArrayOutputStream();

    private Log() {}

    static String during(Runnable action) {
        PrintStream original = System.err;
        WRITTEN.reset();
        System.setErr(new PrintStream(WRITTEN, true));
        try {
            action.run();
        } finally {
            System.setErr(original);
        }
        return soFar();
    }

    static String soFar() {
        return WRITTEN.toString();
    }
}
