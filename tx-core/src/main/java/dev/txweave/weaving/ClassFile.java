package dev.txweave.weaving;

import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The constants and the code of a class file (JVMS chapter 4), for what reflection does not show. */
final class ClassFile {
    static final String ANNOTATIONS = "RuntimeVisibleAnnotations";

    /** Before a member's name, it asks for the annotations that reflection does not show. No name has a dot. */
    static final String INVISIBLE = ".";

    private static final int METHOD_REF = 10;
    private static final int INVOKE_DYNAMIC = 18;
    private static final byte INVOKESTATIC = (byte) 0xB8;

    // By constant: its kind, its text, and the one or two constants that it refers to.
    private final int[] tags;
    private final String[] texts;
    private final int[] first;
    private final int[] second;

    /** By method name and descriptor. */
    private final Map<String, byte[]> code = new HashMap<>();

    /** Those that reflection would show, by method name and descriptor. The class's own are under the empty name. */
    private final Map<String, byte[]> annotations = new HashMap<>();

    private ClassFile(DataInputStream in) throws IOException {
        in.skipNBytes(8);
        tags = new int[in.readUnsignedShort()];
        texts = new String[tags.length];
        first = new int[tags.length];
        second = new int[tags.length];
        readConstants(in);
        in.skipNBytes(6);
        in.skipNBytes(2L * in.readUnsignedShort());
        readMembers(in); // fields
        readMembers(in); // methods
        readAttributes(in, "");
    }

    /** Returns null for a class that was generated at run time. */
    static @Nullable ClassFile of(Class<?> type) {
        try {
            byte[] bytes = bytesOf(type);
            return bytes == null ? null : new ClassFile(new DataInputStream(new ByteArrayInputStream(bytes)));
        } catch (IOException failure) {
            throw new UncheckedIOException("The class file of " + type.getName() + " cannot be read.", failure);
        }
    }

    static byte @Nullable [] bytesOf(Class<?> type) throws IOException {
        try (InputStream in = type.getResourceAsStream(
                "/".concat(type.getName().replace('.', '/')).concat(".class"))) {
            return in == null ? null : in.readAllBytes();
        }
    }

    private void readConstants(DataInputStream in) throws IOException {
        Arrays.fill(texts, "");
        for (int index = 1; index < tags.length; index++) {
            tags[index] = in.readUnsignedByte();
            switch (tags[index]) {
                case 1 -> texts[index] = in.readUTF();
                case 7, 8, 16, 19, 20 -> first[index] = in.readUnsignedShort();
                case 3, 4, 9, METHOD_REF, 11, 12, 17, INVOKE_DYNAMIC -> {
                    first[index] = in.readUnsignedShort();
                    second[index] = in.readUnsignedShort();
                }
                case 15 -> in.skipNBytes(3);
                case 5, 6 -> { // A long or a double fills two entries.
                    in.skipNBytes(8);
                    index++;
                }
                default -> throw new IOException("Unknown constant of kind " + tags[index]);
            }
        }
    }

    private void readMembers(DataInputStream in) throws IOException {
        for (int members = in.readUnsignedShort(); members > 0; members--) {
            in.skipNBytes(2);
            readAttributes(in, texts[in.readUnsignedShort()].concat(texts[in.readUnsignedShort()]));
        }
    }

    private void readAttributes(DataInputStream in, String member) throws IOException {
        for (int attributes = in.readUnsignedShort(); attributes > 0; attributes--) {
            String name = texts[in.readUnsignedShort()];
            byte[] content = in.readNBytes(in.readInt());
            if (name.equals("Code")) {
                code.put(member, content);
            } else if (name.equals(ANNOTATIONS)) {
                annotations.put(member, content);
            } else if (name.equals("RuntimeInvisibleAnnotations")) {
                annotations.put(INVISIBLE.concat(member), content);
            }
        }
    }

    /** The names of the enum constants in one annotation of a member, run together. Null if it lacks the annotation. */
    @Nullable
    String constantsOf(String member, String annotationDescriptor) {
        ByteBuffer in = ByteBuffer.wrap(annotations.getOrDefault(member, new byte[2]));
        for (int count = in.getChar(); count > 0; count--) {
            boolean wanted = texts[in.getChar()].equals(annotationDescriptor);
            String constants = readValues(in, true);
            if (wanted) {
                return constants;
            }
        }
        return null;
    }

    private String readValues(ByteBuffer in, boolean named) {
        StringBuilder constants = new StringBuilder();
        for (int count = in.getChar(); count > 0; count--) {
            in.position(in.position() + (named ? 2 : 0));
            byte kind = in.get();
            in.position(in.position() + (kind == '[' ? 0 : 2));
            if (kind == 'e') {
                constants.append(texts[in.getChar()]);
            } else if (kind == '@' || kind == '[') {
                readValues(in, kind == '@');
            }
        }
        return constants.toString();
    }

    boolean hasText(String text) {
        return Arrays.asList(texts).contains(text);
    }

    boolean hasTextEndingIn(String end) {
        for (String text : texts) {
            if (text.endsWith(end)) {
                return true;
            }
        }
        return false;
    }

    boolean refersTo(Class<?> type) {
        return hasText(type.getName().replace('.', '/'));
    }

    boolean hasCodeOf(Method method) {
        return code.containsKey(method.getName() + Methods.descriptorOf(method));
    }

    /** The classes whose static method of that name the method calls. */
    Set<String> calleesOf(Method method, String calledName) {
        byte[] bytes = code.getOrDefault(method.getName() + Methods.descriptorOf(method), new byte[0]);
        Set<String> owners = new TreeSet<>();
        // Instructions are not told from operands: those would have to spell this very call.
        for (int at = 0; at + 2 < bytes.length; at++) {
            int called = (bytes[at + 1] & 0xFF) << 8 | (bytes[at + 2] & 0xFF);
            if (bytes[at] == INVOKESTATIC
                    && called < tags.length
                    && tags[called] == METHOD_REF
                    && texts[first[second[called]]].equals(calledName)) {
                owners.add(texts[first[first[called]]].replace('/', '.'));
            }
        }
        return owners;
    }

    /** The names of the types that the class's dynamic calls yield, which include those of its lambdas. */
    List<String> dynamicallyMadeTypes() {
        Set<String> types = new TreeSet<>();
        for (int index = 1; index < tags.length; index++) {
            String descriptor = tags[index] == INVOKE_DYNAMIC ? texts[second[second[index]]] : "";
            int result = descriptor.indexOf(")L");
            if (result >= 0) {
                types.add(descriptor
                        .substring(result + 2, descriptor.length() - 1)
                        .replace('/', '.'));
            }
        }
        return new ArrayList<>(types);
    }
}
