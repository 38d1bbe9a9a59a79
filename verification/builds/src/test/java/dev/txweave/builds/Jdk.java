package dev.txweave.builds;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;

/** The JDKs of the matrix. Each compiles for its own release, so the weaver meets its class files. */
enum Jdk {
    /** The one that runs the outer build. */
    DEFAULT,
    JDK_25;

    int release() {
        return this == DEFAULT ? Runtime.version().feature() : 25;
    }

    Path home() {
        String home = this == DEFAULT ? System.getProperty("java.home") : System.getenv("JAVA25_HOME");
        assertThat(home)
                .withFailMessage("The matrix needs a JDK 25. Set JAVA25_HOME to its folder.")
                .isNotBlank();
        return Path.of(home);
    }
}
