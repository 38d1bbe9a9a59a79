package dev.txweave.javac;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import aj.org.objectweb.asm.ClassReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Every class in javac's output folder, not only those that it has just written: a changed name rule or supertype
 * reaches the others too, and Kotlin's classes lie there as well.
 */
final class OutputFolder {
    private static final String AGENT_FILE = "META-INF/aop-ajc.xml";
    private static final String AGENT_FILE_START = "<!-- Written by tx-javac. -->\n";

    private final Path root;
    private final FreshFiles fresh;
    private final Map<String, byte[]> classes = new TreeMap<>();

    OutputFolder(FreshFiles fresh) throws IOException {
        root = fresh.folder();
        this.fresh = fresh;
        Path real = root.toRealPath();
        try (Stream<Path> files = Files.walk(real)) {
            for (Path file : files.filter(OutputFolder::isClassFile).toList()) {
                byte[] bytes = Files.readAllBytes(file);
                String name = nameIn(bytes);
                // What lies elsewhere than its name says is a resource, or is for another release of Java.
                if (file.equals(fileOf(real, name))) {
                    classes.put(name, bytes);
                }
            }
        }
        for (Path file : fresh.files()) {
            if (isClassFile(file) && !classes.containsKey(nameIn(Files.readAllBytes(file)))) {
                throw new IOException(file + " is of a newer Java than this aspectjweaver can read. Use a newer one.");
            }
        }
    }

    static Path fileOf(Path root, String className) {
        return root.resolve(className.replace('.', '/') + ".class");
    }

    private static boolean isClassFile(Path file) {
        String name = file.toString();
        return name.endsWith(".class") && !name.endsWith("-info.class") && Files.isRegularFile(file);
    }

    private static String nameIn(byte[] bytes) {
        try {
            return new ClassReader(bytes).getClassName().replace('/', '.');
        } catch (IllegalArgumentException | IndexOutOfBoundsException unreadable) {
            return "";
        }
    }

    /** By name, as they were when javac ended. */
    Map<String, byte[]> classes() {
        return classes;
    }

    Path fileOf(String className) {
        return fileOf(root, className);
    }

    boolean isFresh(String className) {
        return fresh.files().contains(fileOf(className));
    }

    /** Whether one class has all of these among its constants. */
    boolean hasClassThatMentions(String... texts) {
        return classes.values().stream().anyMatch(bytes -> mentions(bytes, texts));
    }

    static boolean mentions(byte[] classFile, String... texts) {
        String content = new String(classFile, ISO_8859_1);
        return Stream.of(texts).allMatch(text -> content.contains(new String(text.getBytes(UTF_8), ISO_8859_1)));
    }

    /** An unchanged file keeps its time, so that later steps of the build find nothing to do. */
    void write(String className, byte[] bytes) throws IOException {
        if (!Arrays.equals(bytes, classes.get(className))) {
            Files.write(fileOf(className), bytes);
        }
    }

    void haveJavacRunAfterKotlinc() {
        classes.entrySet().stream()
                .filter(entry -> !isFresh(entry.getKey()) && mentions(entry.getValue(), "Lkotlin/Metadata;"))
                .findFirst()
                .ifPresent(entry -> fresh.haveJavacRunAfterKotlinc(fileOf(entry.getKey())));
    }

    /** An AspectJ agent that is there for another reason weaves each class anew, with the aspects that it is told of. */
    void tellAgentsOf(Collection<String> aspects) throws IOException {
        Path file = root.resolve(AGENT_FILE);
        String old = Files.exists(file) ? new String(Files.readAllBytes(file), UTF_8) : AGENT_FILE_START;
        if (!old.startsWith(AGENT_FILE_START)) {
            return;
        }
        String text = aspects.stream()
                .map(name -> "  <aspect name=\"" + name + "\"/>\n")
                .collect(Collectors.joining("", AGENT_FILE_START + "<aspectj><aspects>\n", "</aspects></aspectj>\n"));
        if (aspects.isEmpty()) {
            Files.deleteIfExists(file);
        } else if (!text.equals(old)) {
            Files.createDirectories(root.resolve("META-INF"));
            Files.writeString(file, text);
        }
    }
}
