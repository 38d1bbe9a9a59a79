package dev.txweave.boot.suite.shop;

import dev.txweave.boot.suite.rig.Work;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** Runs a test's work inside a request, where the view's session is open. */
@RestController
public class Page {
    @GetMapping("/")
    public void show(@org.springframework.web.bind.annotation.RequestAttribute Work work) throws Exception {
        work.run();
    }
}
