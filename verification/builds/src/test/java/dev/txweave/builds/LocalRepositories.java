package dev.txweave.builds;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;

/** Two runs of Maven 3.8 cannot safely download into one local repository, so each thread of the tests has its own. */
final class LocalRepositories {
    private static final Path THIS_BUILD = Checkout.TARGET.resolve("repository");
    private static final AtomicInteger COPIES = new AtomicInteger();
    private static final ThreadLocal<Path> OF_THREAD = ThreadLocal.withInitial(LocalRepositories::copy);

    private LocalRepositories() {}

    /** It holds the jars of this build. */
    static Path ofThisThread() {
        return OF_THREAD.get();
    }

    private static Path copy() {
        Path copy = THIS_BUILD.resolveSibling("repository-" + COPIES.incrementAndGet());
        try {
            Folders.copySources(THIS_BUILD, copy);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        return copy;
    }
}
