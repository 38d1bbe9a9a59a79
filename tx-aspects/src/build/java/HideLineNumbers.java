import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Takes the line numbers from the advice, which the weaver would copy into users' classes as lines of their own files.
 * ajc writes them whatever {@code -g} says. They get a name of the same length that no tool knows.
 */
final class HideLineNumbers {

    private HideLineNumbers() {}

    /** Takes the class file. */
    public static void main(String[] args) throws IOException {
        Path file = Path.of(args[0]);
        String bytes = Files.readString(file, StandardCharsets.ISO_8859_1);
        Files.writeString(file, bytes.replace("LineNumberTable", "UnusedLineTable"), StandardCharsets.ISO_8859_1);
    }
}
