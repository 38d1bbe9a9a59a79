import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.lang.module.ModuleDescriptor;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.LdcInsnNode;

/**
 * Makes a module's jar smaller, and leaves its code and its debug information as they are.
 *
 * <p>The texts of each constant pool are sorted and deflated apart from the rest of the class. Nullness annotations
 * are dropped where no other module can see them. It is not for ajc's classes, whose attributes ASM does not know.
 */
final class CompactJar {
    private static final int UTF8_TAG = 1;

    /** It puts descriptors beside descriptors and class names beside class names, which deflates best. */
    private static final Comparator<String> BY_ENDING =
            Comparator.comparing(text -> new StringBuilder(text).reverse().toString());

    private CompactJar() {}

    /** Takes the jar. A second run leaves it untouched, so that Maven does not compile the later modules anew. */
    public static void main(String[] args) throws IOException {
        Path jar = Path.of(args[0]);
        byte[] original = Files.readAllBytes(jar);
        ByteArrayOutputStream compact = new ByteArrayOutputStream();
        try (ZipFile in = ZipFile.builder().setByteArray(original).get();
                ZipArchiveOutputStream out = new ZipArchiveOutputStream(compact)) {
            Set<String> exported = exportedFolders(in);
            for (ZipArchiveEntry entry : Collections.list(in.getEntries())) {
                String name = entry.getName();
                boolean isExported = exported.contains(name.substring(0, name.lastIndexOf('/') + 1));
                if (!name.endsWith(".class") || name.equals("module-info.class")) {
                    out.addRawArchiveEntry(entry, in.getRawInputStream(entry));
                } else if (isExported || !name.endsWith("/package-info.class")) {
                    add(out, entry, rewritten(in.getInputStream(entry).readAllBytes(), isExported));
                }
            }
        }
        if (!Arrays.equals(original, compact.toByteArray())) {
            Files.write(jar, compact.toByteArray());
        }
    }

    private static Set<String> exportedFolders(ZipFile jar) throws IOException {
        return ModuleDescriptor.read(jar.getInputStream(jar.getEntry("module-info.class"))).exports().stream()
                .map(export -> export.source().replace('.', '/') + "/")
                .collect(Collectors.toSet());
    }

    private static byte[] rewritten(byte[] classFile, boolean inExportedPackage) throws IOException {
        ClassNode type = new ClassNode();
        new ClassReader(classFile).accept(type, 0);
        // ajc's own attributes are opaque, and may point into the constant pool.
        if (type.attrs != null) {
            return classFile;
        }
        // A public class could inherit members from one that is not final.
        if (!inExportedPackage || (type.access & (Opcodes.ACC_PUBLIC | Opcodes.ACC_FINAL)) == Opcodes.ACC_FINAL) {
            dropTypeAnnotations(type);
        }

        SortedSet<String> texts = textsOf(type);
        List<Object> loaded = type.methods.stream()
                .flatMap(method -> Stream.of(method.instructions.toArray()))
                .filter(LdcInsnNode.class::isInstance)
                .map(load -> ((LdcInsnNode) load).cst)
                .toList();
        ClassWriter sorted = new ClassWriter(0);
        // A constant, which takes up to two slots, needs a longer instruction beyond 255. The JIT inlines by length.
        if (texts.size() + 2 * loaded.size() > 255) {
            loaded.forEach(sorted::newConst);
        }
        texts.forEach(sorted::newUTF8);
        loaded.forEach(sorted::newConst);
        type.accept(sorted);
        return sorted.toByteArray();
    }

    private static void dropTypeAnnotations(ClassNode type) {
        type.visibleTypeAnnotations = null;
        type.fields.forEach(field -> field.visibleTypeAnnotations = null);
        type.methods.forEach(method -> method.visibleTypeAnnotations = null);
        if (type.recordComponents != null) {
            type.recordComponents.forEach(component -> component.visibleTypeAnnotations = null);
        }
    }

    private static SortedSet<String> textsOf(ClassNode type) throws IOException {
        ClassWriter writer = new ClassWriter(0);
        type.accept(writer);
        byte[] classFile = writer.toByteArray();
        SortedSet<String> texts = new TreeSet<>(BY_ENDING);
        for (int offset : textOffsets(classFile)) {
            texts.add(new DataInputStream(new ByteArrayInputStream(classFile, offset, classFile.length)).readUTF());
        }
        return texts;
    }

    private static int[] textOffsets(byte[] classFile) {
        ClassReader pool = new ClassReader(classFile);
        return IntStream.range(1, pool.getItemCount())
                .map(pool::getItem)
                .filter(offset -> offset > 0 && classFile[offset - 1] == UTF8_TAG)
                .toArray();
    }

    /** An entry whose sizes are known beforehand needs no data descriptor. */
    private static void add(ZipArchiveOutputStream jar, ZipArchiveEntry entry, byte[] classFile) throws IOException {
        int[] texts = textOffsets(classFile);
        int lastText = texts[texts.length - 1];
        byte[] whole = deflated(classFile, classFile.length);
        byte[] split = deflated(classFile, lastText + 2 + new ClassReader(classFile).readUnsignedShort(lastText));
        byte[] smaller = split.length < whole.length ? split : whole;

        CRC32 crc = new CRC32();
        crc.update(classFile);
        entry.setMethod(ZipArchiveEntry.DEFLATED);
        entry.setCrc(crc.getValue());
        entry.setSize(classFile.length);
        entry.setCompressedSize(smaller.length);
        jar.addRawArchiveEntry(entry, new ByteArrayInputStream(smaller));
    }

    /** A change of strategy starts a new block, so the text and the binary rest each get a Huffman code that fits. */
    private static byte[] deflated(byte[] bytes, int endOfText) throws IOException {
        ByteArrayOutputStream result = new ByteArrayOutputStream();
        Deflater deflater = new Deflater(Deflater.BEST_COMPRESSION, true);
        try (DeflaterOutputStream out = new DeflaterOutputStream(result, deflater)) {
            out.write(bytes, 0, endOfText);
            if (endOfText < bytes.length) {
                deflater.setStrategy(Deflater.FILTERED);
                byte[] block = new byte[bytes.length];
                result.write(block, 0, deflater.deflate(block));
                out.write(bytes, endOfText, bytes.length - endOfText);
            }
        } finally {
            deflater.end();
        }
        return result.toByteArray();
    }
}
