package dev.txweave.weaving;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The constant pool of a class file (JVMS 4.4), for what reflection does not show. */
final class ClassFile {
    private final String[] texts;
    private final int[] descriptorIndexes;
    private final List<Integer> dynamicCalls = new ArrayList<>();

    private ClassFile(DataInputStream in) throws IOException {
        in.skipNBytes(8);
        texts = new String[in.readUnsignedShort()];
        descriptorIndexes = new int[texts.length];
        Arrays.fill(texts, "");
        for (int index = 1; index < texts.length; index++) {
            int tag = in.readUnsignedByte();
            switch (tag) {
                case 1 -> texts[index] = in.readUTF();
                case 12 -> descriptorIndexes[index] = in.readInt() & 0xFFFF; // NameAndType
                case 18 -> dynamicCalls.add(in.readInt() & 0xFFFF); // InvokeDynamic
                case 7, 8, 16, 19, 20 -> in.skipNBytes(2);
                case 15 -> in.skipNBytes(3);
                case 3, 4, 9, 10, 11, 17 -> in.skipNBytes(4);
                case 5, 6 -> { // A long or a double fills two entries.
                    in.skipNBytes(8);
                    index++;
                }
                default -> throw new IOException("Unknown constant of kind " + tag);
            }
        }
    }

    /** Returns null for a class that was generated at run time. */
    static @Nullable ClassFile of(Class<?> type) {
        try (InputStream in = type.getResourceAsStream("/" + type.getName().replace('.', '/') + ".class")) {
            return in == null ? null : new ClassFile(new DataInputStream(new BufferedInputStream(in)));
        } catch (IOException failure) {
            throw new UncheckedIOException("The class file of " + type.getName() + " cannot be read.", failure);
        }
    }

    boolean hasTextWith(String part) {
        return Arrays.stream(texts).anyMatch(text -> text.contains(part));
    }

    boolean hasText(String text) {
        return Arrays.asList(texts).contains(text);
    }

    boolean refersTo(String className) {
        return hasText(className.replace('.', '/'));
    }

    /** The names of the types that the class's dynamic calls yield, which include those of its lambdas. */
    List<String> dynamicallyMadeTypes() {
        return dynamicCalls.stream()
                .map(nameAndType -> texts[descriptorIndexes[nameAndType]])
                .map(descriptor -> descriptor.substring(descriptor.indexOf(')') + 1))
                .filter(result -> result.startsWith("L"))
                .map(result -> result.substring(1, result.length() - 1).replace('/', '.'))
                .distinct()
                .toList();
    }
}
