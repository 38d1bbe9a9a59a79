package dev.txweave.conformance.rig;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.UnsynchronizedAppenderBase;
import java.util.ArrayList;
import java.util.List;

/** Keeps txweave's warnings by thread, since these tests run side by side. logback-test.xml puts it in place. */
public final class Warnings extends UnsynchronizedAppenderBase<ILoggingEvent> {
    private static final ThreadLocal<List<String>> OF_THREAD = ThreadLocal.withInitial(ArrayList::new);

    /** The calling thread's warnings since it last asked. */
    public static List<String> take() {
        List<String> warnings = OF_THREAD.get();
        OF_THREAD.remove();
        return warnings;
    }

    @Override
    protected void append(ILoggingEvent event) {
        if (event.getLevel().isGreaterOrEqual(Level.WARN)) {
            OF_THREAD.get().add(event.getFormattedMessage());
        }
    }
}
