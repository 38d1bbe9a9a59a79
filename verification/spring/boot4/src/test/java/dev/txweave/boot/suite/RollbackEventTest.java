package dev.txweave.boot.suite;

import static dev.txweave.boot.suite.rig.Sides.failureOf;
import static dev.txweave.boot.suite.rig.Sides.stockOrStarter;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.boot.suite.rig.Small;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.context.event.EventListener;
import org.springframework.transaction.interceptor.MethodRollbackEvent;

/** Spring 7 publishes an event for each failure that rolls a method back. */
class RollbackEventTest {
    static class Listener {
        final List<String> heard = new ArrayList<>();

        @EventListener
        void on(MethodRollbackEvent event) {
            heard.add(event.getMethod().getName() + " " + event.getSource().getArguments().length);
        }
    }

    @Test
    void aCallThatNoProxyReachedHasOneWithoutItsArguments() {
        try (Small app = Small.with(Listener.class)) {
            failureOf(() -> app.scopes().required(() -> app.insertAndFail("proxied")));
            failureOf(() -> app.scopes().unproxied().get(0).requiresNew(() -> app.insertAndFail("self-called")));
            failureOf(() -> app.scopes().required(() -> {
                throw new IOException("commits");
            }));
            assertThat(app.bean(Listener.class).heard)
                    .isEqualTo(stockOrStarter(List.of("required 1"), List.of("required 1", "requiresNew 0")));
        }
    }
}
