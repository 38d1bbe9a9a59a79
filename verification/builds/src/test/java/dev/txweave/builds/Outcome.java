package dev.txweave.builds;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;

/** How a build or a command ended, and all that it printed. */
record Outcome(int exitCode, String log) {

    Outcome succeeded() {
        assertThat(exitCode).withFailMessage("It failed:%n%s", log).isZero();
        return this;
    }

    Outcome failed() {
        assertThat(exitCode).withFailMessage("It succeeded:%n%s", log).isNotZero();
        return this;
    }

    /** For a sample, whose own tests assert the rows. */
    Outcome passedItsTests() {
        assertThat(succeeded().log).containsPattern("(?m)Tests run: [1-9]\\d*, Failures: 0, Errors: 0, Skipped: 0$");
        return this;
    }

    /** What the JVM says about Maven itself has no brackets, and is left out. */
    List<String> warnings() {
        return log.lines()
                .filter(line -> line.startsWith("[WARN") || line.startsWith("[ERROR"))
                .toList();
    }
}
