package dev.txweave.verification.structure;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/** The project's files. */
final class Checkout {
    static final Path ROOT =
            Path.of(System.getProperty("basedir"), "../..").toAbsolutePath().normalize();

    private Checkout() {}

    /** The folders of the modules that ship code. */
    static List<Path> shippedModules() {
        return Stream.of(ROOT, ROOT.resolve("integrations"))
                .flatMap(folder -> list(folder).stream())
                .filter(folder -> folder.getFileName().toString().startsWith("tx-"))
                .filter(folder -> Files.isDirectory(folder.resolve("src/main")))
                .toList();
    }

    static List<Path> pages() {
        return Stream.concat(list(ROOT).stream(), list(ROOT.resolve("docs")).stream())
                .filter(file -> file.toString().endsWith(".md"))
                .toList();
    }

    /** The Java, AspectJ and Kotlin files below a folder, without build output. */
    static List<Path> sources(Path folder) {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.filter(file -> file.toString().matches(".*\\.(java|aj|kt)"))
                    .filter(file -> StreamSupport.stream(ROOT.relativize(file).spliterator(), false)
                            .noneMatch(Path.of("target")::equals))
                    .toList();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    static String read(Path file) {
        try {
            return Files.readString(file).replace("\r\n", "\n");
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static List<Path> list(Path folder) {
        try (Stream<Path> files = Files.list(folder)) {
            return files.sorted().toList();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
